// [EXP REF WRITE GUARD] and [EXP ASSIGN WRITE GUARD]: a locked read moves, and every write is one step.
/*# atomic */ public class WriteGuard {
  private int level /*# write_guarded_by this */;
  private double ratio /*# write_guarded_by this */;
  public int level() { return level; }
  public int squared() { return level * level; } //! atomicity squared
  public synchronized int squaredLocked() { return level * level; }
  public synchronized void raise() { level = level + 1; }
  public synchronized void raiseTwice() { level++; level++; } //! atomicity raiseTwice
  public double ratio() { return ratio; } //! atomicity ratio
  public synchronized double ratioLocked() { return ratio; }
}
