// A lock is held only if it is held on every path that gets there.
import java.util.concurrent.locks.*;
public class EveryPath {
  private final Lock lock = new ReentrantLock();
  private int both; //= both guarded this.lock
  private int one;
  public void reset() { lock.lock(); try { both = 0; one = 0; } finally { lock.unlock(); } }
  public int sum() { lock.lock(); try { return both + one; } finally { lock.unlock(); } }
  public void eitherWay(boolean interruptible) throws InterruptedException {
    if (interruptible) lock.lockInterruptibly(); else lock.lock();
    try { both++; } finally { lock.unlock(); }
  }
  public void onlyIfAsked(boolean safe) { //? lock-leak
    if (safe) lock.lock();
    try {
      one++; //! race one
    } finally { if (safe) lock.unlock(); }
  }
}
