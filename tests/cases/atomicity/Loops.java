// [EXP WHILE]: the closure of an atomic step is compound, and that of a mover is a mover.
public class Loops {
  private int n /*# guarded_by this */;
  private synchronized void step() { n++; }
  /*# atomic */ public void outside(int k) { for (int i = 0; i < k; i++) step(); } //! atomicity outside
  /*# atomic */ public synchronized void inside(int k) { for (int i = 0; i < k; i++) step(); }
  /*# atomic */ public void firstOnly(int k) { for (int i = 0; i < k; i++) { if (i % 7 == 3) { step(); return; } } }
  /*# atomic */ public void each(java.util.List<String> all) { all.forEach(one -> step()); } //! atomicity each
  /*# atomic */ public synchronized void eachLocked(java.util.List<String> all) { all.forEach(one -> step()); }
}
