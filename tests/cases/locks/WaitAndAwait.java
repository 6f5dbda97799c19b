// Waiting gives the lock up and takes it back before it returns.
import java.util.concurrent.locks.*;
public class WaitAndAwait {
  private final Lock lock = new ReentrantLock();
  private final Condition available = lock.newCondition();
  private int permits; //= permits guarded this.lock
  private boolean open; //= open guarded this
  private int waiters;
  public void release() { lock.lock(); try { permits++; available.signal(); } finally { lock.unlock(); } }
  public void acquire() throws InterruptedException {
    lock.lock();
    try {
      while (permits == 0) available.await();
      permits--;
    } finally { lock.unlock(); }
  }
  public synchronized void open() { open = true; if (waiters > 0) notifyAll(); }
  public void pass() throws InterruptedException {
    waiters++; //! race waiters
    synchronized (this) {
      while (!open) wait();
      waiters--;
    }
  }
}
