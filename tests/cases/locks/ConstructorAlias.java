// A final field set from a constructor argument is the lock that was passed.
public class ConstructorAlias {
  private final Object lock = new Object();
  private final Object other = new Object();
  private final Reader reader = new Reader(lock);
  private final Writer writer = new Writer(other);
  private int reads; //= reads guarded this.lock
  private int writes;
  private final class Reader {
    private final Object readerLock;
    Reader(Object readerLock) { this.readerLock = readerLock; }
    void read() { synchronized (readerLock) { reads++; } }
  }
  private final class Writer {
    private final Object writerLock;
    Writer(Object writerLock) { this.writerLock = writerLock; }
    void write() { synchronized (writerLock) { writes++; } } //! race writes
  }
  public void read() { reader.read(); }
  public void write() { writer.write(); }
  public void reset() { synchronized (lock) { reads = 0; writes = 0; } }
  public int total() { synchronized (lock) { return reads + writes; } }
}
