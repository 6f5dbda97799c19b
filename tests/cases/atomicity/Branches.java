// [EXP IF]: the branches are joined, and the test comes before both.
public class Branches {
  private int n /*# guarded_by this */;
  private synchronized void up() { n++; }
  private synchronized void down() { n--; }
  private synchronized boolean isLow() { return n < 0; }
  /*# atomic */ public void either(boolean b) { if (b) up(); else down(); }
  /*# atomic */ public void tested() { if (isLow()) up(); } //! atomicity tested
  /*# atomic */ public void chosen(int k) { switch (k) { case 0 -> up(); case 1 -> down(); default -> { } } }
  /*# atomic */ public void fallsThrough(int k) { switch (k) { case 0: up(); case 1: down(); } } //! atomicity fallsThrough
  /*# atomic */ public void cleansUp() { try { up(); } finally { down(); } } //! atomicity cleansUp
}
