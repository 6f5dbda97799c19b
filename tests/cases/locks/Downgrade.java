// After a downgrade only the read half is left.
import java.util.concurrent.locks.*;
public class Downgrade {
  private final ReentrantReadWriteLock rw = new ReentrantReadWriteLock();
  private String cached; //= cached guarded this.rw
  private int served;
  public void clear() { rw.writeLock().lock(); try { cached = null; served = 0; } finally { rw.writeLock().unlock(); } }
  public int served() { rw.readLock().lock(); try { return served; } finally { rw.readLock().unlock(); } }
  public String refresh(String fresh) {
    rw.writeLock().lock();
    try {
      cached = fresh;
      rw.readLock().lock();
    } finally { rw.writeLock().unlock(); }
    try {
      served++; //! race served
      return cached;
    } finally { rw.readLock().unlock(); }
  }
}
