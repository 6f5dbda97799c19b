// A constructor owns its own object, and neither the statics nor its arguments.
public class StaticInConstructor {
  private static int live;
  private int children;
  private int depth; //= depth read-shared
  public StaticInConstructor(StaticInConstructor parent) {
    depth = parent == null ? 0 : parent.depth + 1;
    children = 0;
    live++; //! race live
    if (parent != null) parent.children++; //! race children
  }
  public static synchronized void disposed() { live--; }
  public static synchronized int live() { return live; }
  public synchronized void orphan() { children--; }
  public synchronized int children() { return children; }
}
