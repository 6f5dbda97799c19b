// Readers do not block each other, and a reader cannot become a writer.
import java.util.concurrent.locks.*;
public class Halves {
  private final ReadWriteLock p = new ReentrantReadWriteLock(), q = new ReentrantReadWriteLock(), r = new ReentrantReadWriteLock();
  public void pq() { p.readLock().lock(); try { q.readLock().lock(); q.readLock().unlock(); } finally { p.readLock().unlock(); } }
  public void qp() { q.readLock().lock(); try { p.readLock().lock(); p.readLock().unlock(); } finally { q.readLock().unlock(); } }
  public void upgrade() { r.readLock().lock(); try { r.writeLock().lock(); r.writeLock().unlock(); } finally { r.readLock().unlock(); } } //! lock-order upgrade
  public void downgrade() { r.writeLock().lock(); r.readLock().lock(); r.writeLock().unlock(); r.readLock().unlock(); }
}
