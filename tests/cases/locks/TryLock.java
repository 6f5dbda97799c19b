// A tryLock holds the lock only where it is known to have succeeded.
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.*;
public class TryLock {
  private final Lock lock = new ReentrantLock();
  private int done; //= done guarded this.lock
  private int skipped, hoped;
  public int drain() {
    lock.lock();
    try {
      int all = done + skipped + hoped;
      done = skipped = hoped = 0;
      return all;
    } finally { lock.unlock(); }
  }
  public void timed(boolean wanted) throws InterruptedException {
    if (wanted && lock.tryLock(1, TimeUnit.SECONDS)) {
      try { done++; } finally { lock.unlock(); }
    } else {
      skipped++; //! race skipped
    }
  }
  public void spin() {
    while (!lock.tryLock()) Thread.onSpinWait();
    try { done++; } finally { lock.unlock(); }
  }
  public void remembered() {
    boolean locked = lock.tryLock();
    if (!locked) return;
    try { done++; } finally { lock.unlock(); }
  }
  public void regardless() {
    boolean locked = lock.tryLock();
    try {
      hoped++; //! race hoped
    } finally { if (locked) lock.unlock(); }
  }
}
