// Releasing an inner hold leaves the outer one in place.
import java.util.concurrent.locks.*;
public class Reentrant {
  private final ReentrantLock lock = new ReentrantLock();
  private int depth; //= depth guarded this.lock
  private int turns; //= turns guarded this
  public void enter() { lock.lock(); try { depth++; } finally { lock.unlock(); } }
  public void nested() {
    lock.lock();
    try {
      lock.lock();
      try { depth++; } finally { lock.unlock(); }
      depth--;
      enter();
      depth--;
    } finally { lock.unlock(); }
  }
  public synchronized void turn() {
    synchronized (this) { turns++; }
    turns++;
  }
}
