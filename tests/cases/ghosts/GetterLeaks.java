// A getter returns the guarded part, which another class changes.
class Limits { int max; } //= max racy //~ race
class Throttle {
  private final Limits limits = new Limits();
  synchronized void raise() { limits.max++; }
  synchronized Limits limits() { return limits; }
}
public class GetterLeaks {
  private final Throttle throttle = new Throttle();
  public void raise() { throttle.raise(); }
  public int halved() { Limits limits = throttle.limits(); limits.max /= 2; return limits.max; }
}
