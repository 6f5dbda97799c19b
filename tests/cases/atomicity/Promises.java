// An override keeps the atomicity of what it overrides, and callers may count on a declaration.
public class Promises {
  interface Counter { /*# atomic */ int next(); /*# mover */ int limit(); }
  static class Whole implements Counter {
    private int n;
    public synchronized int next() { return n++; }
    public int limit() { return 9; }
  }
  static class Split implements Counter {
    private int n;
    public int next() { synchronized (this) { n++; } synchronized (this) { return n; } } //! atomicity next
    public int limit() { return 9; }
  }
  /*# atomic */ public int bounded(Counter c) { return c.next() % c.limit(); }
  /*# atomic */ public int pair(Counter c) { return c.next() + c.next(); } //! atomicity pair
  /*# conditional_atomicity nothing ? mover : atomic */ void odd() { } //! invalid-annotation
}
