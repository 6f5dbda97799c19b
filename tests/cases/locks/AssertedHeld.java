// Asserting that a lock is held makes it held, and binds the callers in sight.
import java.util.concurrent.locks.ReentrantLock;
public class AssertedHeld {
  private final ReentrantLock lock = new ReentrantLock();
  private int events; //= events guarded this
  private int tokens; //= tokens guarded this.lock
  private int evictions;
  public synchronized int events() { return events + evictions; }
  public void onEvent() {
    assert Thread.holdsLock(this);
    events++;
  }
  public void refill() { lock.lock(); try { tokens = 10; } finally { lock.unlock(); } }
  public void spend() {
    assert lock.isHeldByCurrentThread() : "not locked";
    tokens--;
  }
  private void evict() {
    assert Thread.holdsLock(this);
    evictions++;
  }
  public synchronized void trim() { evict(); }
  public void expire() { evict(); } //! race|guard-violation evictions|evict
}
