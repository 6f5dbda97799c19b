// A generic method keeps the part in a static.
class Part { int n; } //= n racy|unverified //? race
public class GenericMethod {
  private final Part part = new Part();
  public synchronized void bump() { part.n++; }
  private static volatile Object last;
  private static <T> T swap(T t) { T old = (T) last; last = t; return old; }
  public synchronized void go() { swap(part).n++; }
}
