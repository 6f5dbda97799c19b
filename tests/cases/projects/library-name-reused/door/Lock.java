// A project class that shares a name with a library lock is not a lock.
package door;
public class Lock {
  private volatile boolean bolted;
  public void lock() { bolted = true; }
  public void unlock() { bolted = false; }
}
