// A StampedLock has halves too, released by stamp.
import java.util.concurrent.locks.StampedLock;
public class StampedHalves {
  private final StampedLock lock = new StampedLock();
  private double x; //= x guarded this.lock
  private int lookups;
  public void move(double dx) {
    long stamp = lock.writeLock();
    try { x += dx; lookups = 0; } finally { lock.unlockWrite(stamp); }
  }
  public int lookups() {
    long stamp = lock.readLock();
    try { return lookups; } finally { lock.unlock(stamp); }
  }
  public double x() {
    long stamp = lock.readLock();
    try {
      lookups++; //! race lookups
      return x;
    } finally { lock.unlockRead(stamp); }
  }
}
