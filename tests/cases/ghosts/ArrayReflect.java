// A part enters an array by Reflect.
class Part { int n; } //= n racy|unverified //? race
public class ArrayReflect {
  private final Part part = new Part();
  public synchronized void bump() { part.n++; }
  private final Object other = new Object();
  private final Part[] kept = {new Part()};
  public synchronized void keep() { synchronized (other) { java.lang.reflect.Array.set(kept, 0, part); } }
  public void touch() { synchronized (other) { kept[0].n++; } }
}
