// An optimistic read is safe only if it is validated.
import java.util.concurrent.locks.StampedLock;
public class OptimisticRead {
  private final StampedLock lock = new StampedLock();
  private double width; //= width guarded this.lock
  private double height;
  public void scale(double by) {
    long stamp = lock.writeLock();
    try { width *= by; height *= by; } finally { lock.unlockWrite(stamp); }
  }
  public double width() {
    long stamp = lock.tryOptimisticRead();
    double seen = width;
    if (!lock.validate(stamp)) {
      stamp = lock.readLock();
      try { seen = width; } finally { lock.unlockRead(stamp); }
    }
    return seen;
  }
  public double height() {
    lock.tryOptimisticRead();
    return height; //! race height
  }
}
