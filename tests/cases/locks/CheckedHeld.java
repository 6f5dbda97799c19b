// checkState asserts a lock as `assert` does, unless it asserts the opposite.
import static com.google.common.base.Preconditions.checkState;
import com.google.common.base.Preconditions;
import java.util.concurrent.locks.ReentrantLock;
public class CheckedHeld {
  private final ReentrantLock lock = new ReentrantLock();
  private int rows; //= rows guarded this
  private int pages; //= pages guarded this.lock
  private int callbacks;
  public synchronized void clear() { rows = 0; callbacks = 0; }
  public synchronized int callbacks() { return callbacks; }
  public int pages() { lock.lock(); try { return pages; } finally { lock.unlock(); } }
  public void addRow() { Preconditions.checkState(Thread.holdsLock(this)); rows++; }
  public void addPage() { checkState(lock.isHeldByCurrentThread(), "not locked"); pages++; }
  public void callBack() {
    checkState(!Thread.holdsLock(this));
    callbacks++; //! race callbacks
  }
}
