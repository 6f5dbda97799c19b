// The callers of a package-private helper are spread over the package.
package store;
public class Table {
  private int rows; //= rows guarded this
  private int tombstones;
  void insertLocked() { rows++; } //= insertLocked() this
  void deleteLocked() { tombstones++; }
  public synchronized void replace() { deleteLocked(); insertLocked(); }
  public synchronized int size() { return rows - tombstones; }
}
