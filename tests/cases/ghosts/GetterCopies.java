// A getter returns a copy of the guarded part.
//@ --strict
class Limits { int max; } //= max guarded
class Throttle {
  private final Limits limits = new Limits();
  synchronized void raise() { limits.max++; }
  synchronized Limits limits() { Limits copy = new Limits(); copy.max = limits.max; return copy; }
}
public class GetterCopies {
  private final Throttle throttle = new Throttle();
  public void raise() { throttle.raise(); }
  public int halved() { Limits limits = throttle.limits(); limits.max /= 2; return limits.max; }
}
