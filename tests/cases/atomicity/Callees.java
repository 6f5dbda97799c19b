// [EXP CALL]: callees are inferred to a fixed point, through recursion, overrides and other objects.
public class Callees {
  static class Cell {
    private int v;
    synchronized int get() { return v; }
    synchronized void set(int n) { v = n; }
    void touch() { }
  }
  static class Busy extends Cell { @Override void touch() { set(get()); } } //? check-then-act
  private final Cell cell = new Cell();
  /*# atomic */ public void unlocked() { cell.set(cell.get() + 1); } //! atomicity unlocked
  /*# atomic */ public void clientLocked() { synchronized (cell) { cell.set(cell.get() + 1); } }
  /*# atomic */ public synchronized void wrongLock() { cell.set(cell.get() + 1); } //! atomicity wrongLock
  /*# atomic */ public void overridden(Cell any) { any.touch(); } //! atomicity overridden
  private int even(int k) { return k == 0 ? cell.get() : odd(k - 1); }
  private int odd(int k) { return k == 0 ? 0 : even(k - 1); }
  /*# atomic */ public int once(int k) { return even(k); }
  private int sum(int k) { return k == 0 ? 0 : cell.get() + sum(k - 1); }
  /*# atomic */ public int many(int k) { return sum(k); } //! atomicity many
  /*# atomic */ public int own() { Cell mine = new Cell(); mine.set(1); return mine.get(); }
}
