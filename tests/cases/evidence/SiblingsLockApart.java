// Each subclass guards an inherited field by a lock of its own, and is held only to that.
public class SiblingsLockApart {
  public abstract static class Channel { protected int port; }
  public static class Old extends Channel {
    public synchronized void open() { port = 1; }
    public synchronized int port() { return port; }
  }
  public static class New extends Channel {
    private final Object state = new Object();
    public void open() { synchronized (state) { port = 2; } }
    public void close() { synchronized (state) { port = 0; } }
    public int port() { return port; } //! race port
  }
}
