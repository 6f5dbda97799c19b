// Helpers that take and release a lock, through further helpers.
import java.util.concurrent.locks.*;
public class AcquiringHelpers {
  private final ReadWriteLock rw = new ReentrantReadWriteLock();
  private int version; //= version guarded this.rw
  private int commits, views;
  private void lockForWrite() { rw.writeLock().lock(); }
  private void begin() { lockForWrite(); }
  private void end() { rw.writeLock().unlock(); }
  private void beginRead() { rw.readLock().lock(); }
  private void endRead() { rw.readLock().unlock(); }
  public void reset() { begin(); try { version = commits = views = 0; } finally { end(); } }
  public int activity() { beginRead(); try { return commits + views; } finally { endRead(); } }
  public void commit() {
    begin();
    try { version++; } finally { end(); }
    commits++; //! race commits
  }
  public int view() {
    beginRead();
    try {
      views++; //! race views
      return version;
    } finally { endRead(); }
  }
}
