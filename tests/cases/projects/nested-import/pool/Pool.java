// A nested class is one class whether it is imported, inherited or written in full.
package pool;
public class Pool {
  public static class Slot {
    public int leases; //= leases guarded this
    public int imported, inherited, qualified;
    public synchronized void lease() { leases++; imported++; inherited++; qualified++; }
    public synchronized void clear() { leases = imported = inherited = qualified = 0; }
  }
}
