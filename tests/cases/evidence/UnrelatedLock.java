// A lock that has nothing to do with the object is no sign that threads share it.
public class UnrelatedLock {
  private int printed; //= printed unverified
  private int saved;
  public void print() { synchronized (System.out) { System.out.println(printed++); } }
  public synchronized void save() { saved++; }
  public int printed() { return printed; }
  public int saved() { return saved; } //! race saved
}
