// A public method of a non-public class has visible callers, unless it overrides a public one.
public class NonPublicClass {
  private int steps; //= steps guarded this
  private int labels;
  private final Walker walker = new Walker();
  private final class Walker {
    public void step() { steps++; }
    @Override public String toString() { return "walker " + labels++; } //! race labels
  }
  public synchronized String walk() { walker.step(); return walker.toString(); }
  public synchronized void reset() { steps = 0; labels = 0; }
  public synchronized int sum() { return steps + labels; }
  public Object walker() { return walker; }
}
