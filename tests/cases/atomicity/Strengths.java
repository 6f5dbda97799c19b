// [EXP REF FINAL] and [EXP REF GUARD]: const is stronger than mover, and mover than atomic.
public class Strengths {
  private final int limit = 3;
  private int n /*# guarded_by this */;
  /*# const */ public int twice() { return 2 * limit; }
  /*# const */ /*# requires this */ int peek() { return n; } //! atomicity peek
  /*# mover */ /*# requires this */ int look() { return n; }
  /*# mover */ public synchronized int get() { return n; } //! atomicity get
  /*# atomic */ public synchronized int sum() { return look() + look() + peek(); }
  /*# cmpd */ public int slow() { return get() + get(); }
  /*# mover */ public String library(String text) { return text.trim() + Math.abs(limit); }
}
