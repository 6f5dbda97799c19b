// Two orders that only a flag or a phase of the program keeps apart still count as a cycle.
public class OrderedByPhase {
  private static final boolean IS_REVERSED = Boolean.getBoolean("reversed");
  private final Object a = new Object(), b = new Object();
  public void ab() { if (!IS_REVERSED) synchronized (a) { synchronized (b) { } } }
  public void ba() { if (IS_REVERSED) synchronized (b) { synchronized (a) { } } } //+ lock-order ba
}
