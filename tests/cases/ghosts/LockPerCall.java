// The lock around a part is made anew for each call.
class Counter { int n; } //= n racy|unverified //? race
public class LockPerCall {
  private final Counter counter = new Counter();
  private final Object lock = new Object();
  private static void bump(Object lock, Counter counter) { synchronized (lock) { counter.n++; } }
  public void bump() { bump(new Object(), counter); }
}
