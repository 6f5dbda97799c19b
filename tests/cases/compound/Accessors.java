// A synchronized getter and setter are two critical sections.
public class Accessors {
  static class Counter {
    private int n;
    synchronized int get() { return n; }
    synchronized void set(int v) { n = v; }
    synchronized void add(int v) { n += v; }
    synchronized boolean swap(int from, int to) { if (n != from) return false; n = to; return true; }
  }
  private final Counter counter = new Counter(), other = new Counter();
  public void lost() { counter.set(counter.get() + 1); } //! check-then-act lost
  public void held() { synchronized (counter) { counter.set(counter.get() + 1); } }
  public void whole() { counter.add(1); }
  public void copied() { other.set(counter.get()); }
  public void retried() { int v; do { v = counter.get(); } while (!counter.swap(v, v + 1)); }
  public int own() { Counter mine = new Counter(); mine.set(mine.get() + 1); return mine.get(); }
}
