// An effectively final local is the lock it was set from; a new object is nobody else's lock.
public class LocalAlias {
  private final Object lock = new Object();
  private int sent; //= sent guarded this.lock
  private int dropped;
  public void reset() { synchronized (lock) { sent = 0; dropped = 0; } }
  public int total() { synchronized (lock) { return sent + dropped; } }
  public void send() {
    LocalAlias self = this;
    Object mutex = self.lock;
    synchronized (mutex) { self.sent++; }
  }
  public void drop() {
    Object lock = new Object();
    synchronized (lock) { dropped++; } //! race dropped
  }
}
