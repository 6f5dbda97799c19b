// A catch inside the critical section holds the lock; one around it does not.
import java.util.concurrent.locks.*;
public class CatchAndFinally {
  private final Lock lock = new ReentrantLock();
  private int inside; //= inside guarded this.lock
  private int around, afterUnlock;
  public void reset() { lock.lock(); try { inside = around = afterUnlock = 0; } finally { lock.unlock(); } }
  public int sum() { lock.lock(); try { return inside + around + afterUnlock; } finally { lock.unlock(); } }
  public void run(Runnable task) {
    try {
      lock.lock();
      try {
        task.run();
      } catch (IllegalStateException e) {
        inside++;
      } finally {
        inside++;
        lock.unlock();
        afterUnlock++; //! race afterUnlock
      }
    } catch (RuntimeException e) {
      around++; //! race around
    }
  }
}
