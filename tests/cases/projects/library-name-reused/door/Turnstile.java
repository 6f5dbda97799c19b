package door;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
public class Turnstile {
  private final Lock lock = new ReentrantLock();
  private int entered; //= entered guarded this.lock
  private int inside;
  public void enter() { lock.lock(); try { entered++; inside++; } finally { lock.unlock(); } }
  public int inside() { return inside; } //! race inside
}
