// A loop that drops the lock around slow work is unguarded only in that gap.
import java.util.concurrent.locks.*;
public class ReleasedInLoop {
  private final Lock lock = new ReentrantLock();
  private int queued; //= queued guarded this.lock
  private int finished;
  public void offer() { lock.lock(); try { queued++; finished = 0; } finally { lock.unlock(); } }
  public int finished() { lock.lock(); try { return finished; } finally { lock.unlock(); } }
  public void drain(Runnable work) {
    lock.lock();
    try {
      while (queued > 0) {
        lock.unlock();
        try {
          work.run();
          finished++; //! race finished
        } finally { lock.lock(); }
        queued--; //? check-then-act
      }
    } finally { lock.unlock(); }
  }
}
