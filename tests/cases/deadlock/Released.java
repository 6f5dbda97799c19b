// A lock that has been released, or that is taken by another thread, makes no edge.
import java.util.concurrent.*;
import java.util.concurrent.locks.*;
public class Released {
  private final Lock a = new ReentrantLock(), b = new ReentrantLock();
  private final ExecutorService pool = Executors.newCachedThreadPool();
  public void ab() { a.lock(); try { b.lock(); b.unlock(); } finally { a.unlock(); } }
  public void inTurn() { b.lock(); b.unlock(); a.lock(); a.unlock(); }
  public void handedOff() { b.lock(); try { pool.execute(() -> { a.lock(); a.unlock(); }); } finally { b.unlock(); } }
  public void timed() throws InterruptedException { b.lock(); try { if (a.tryLock(1, TimeUnit.SECONDS)) a.unlock(); } finally { b.unlock(); } }
}
