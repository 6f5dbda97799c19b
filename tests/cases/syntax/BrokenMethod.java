// What a broken method may touch is unproved, and the rest of the file is still checked.
public class BrokenMethod { //~ syntax
  private int touched; //= touched unverified
  private int raced;
  public synchronized void bump() { touched++; raced++; }
  public synchronized void clear() { touched = 0; raced = 0; }
  public int raced() { return raced; } //! race raced
  public void halfWritten() {
    touched = = ) 1;
  }
}
