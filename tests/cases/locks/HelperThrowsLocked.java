// A helper may throw with the lock that it exists to take, if its callers call it inside their `try`.
import java.util.concurrent.locks.*;
public class HelperThrowsLocked {
  private final Lock lock = new ReentrantLock();
  private volatile boolean isClosed;
  private void begin() { lock.lock(); if (isClosed) throw new IllegalStateException(); }
  private void enter() { lock.lock(); if (isClosed) throw new IllegalStateException(); } //! lock-leak enter
  public void read() { try { begin(); System.gc(); } finally { lock.unlock(); } }
  public void write() { enter(); try { System.gc(); } finally { lock.unlock(); } }
}
