// A part and its lock both last as long as their holder.
//@ --strict
class Counter { int n; } //= n guarded
public class LockPerGeneration {
  private final Counter counter = new Counter();
  private final Object lock = new Object();
  private static void bump(Object lock, Counter counter) { synchronized (lock) { counter.n++; } }
  public void bump() { bump(lock, counter); }
}
