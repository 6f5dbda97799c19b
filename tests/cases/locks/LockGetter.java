// A getter that only returns a lock names that lock.
public class LockGetter {
  private final Object stateLock = new Object();
  private final Object ioLock = new Object();
  private int state; //= state guarded this.stateLock
  private int retries;
  private Object stateLock() { return stateLock; }
  private Object ioLock() { return this.ioLock; }
  public void advance() { synchronized (stateLock()) { state++; retries = 0; } }
  public int progress() { synchronized (stateLock) { return state + retries; } }
  public void retry() { synchronized (ioLock()) { retries++; } } //! race retries
}
