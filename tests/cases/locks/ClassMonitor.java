// A static synchronized method and a block on the class literal take one lock; another class's literal is another.
public class ClassMonitor {
  private static int opened; //= opened guarded ClassMonitor.class
  private static int closed;
  public static synchronized void reset() { opened = 0; closed = 0; }
  public static synchronized int live() { return opened - closed; }
  public void open() {
    synchronized (ClassMonitor.class) { opened++; }
  }
  public void close() {
    synchronized (String.class) { closed++; } //! race closed
  }
}
