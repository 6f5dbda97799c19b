// A package-private method has all its callers in sight; a public one does not.
public class PackagePrivate {
  private int size; //= size guarded this
  private int growths;
  public synchronized void add() { grow(); count(); }
  public synchronized void clear() { size = 0; growths = 0; }
  public synchronized int growths() { return growths; }
  void grow() { size++; } //= grow() this
  public void count() { growths++; } //! race growths
}
