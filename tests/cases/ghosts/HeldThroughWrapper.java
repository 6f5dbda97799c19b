// A part is two fields away from the holder that locks it, and one use misses the lock.
class Part { int value; } //= value racy //~ race
class Wrapper { final Part part = new Part(); }
public class HeldThroughWrapper {
  private final Wrapper wrapper = new Wrapper();
  public synchronized void add(int n) { wrapper.part.value += n; }
  public synchronized int get() { return wrapper.part.value; }
  public void slip(int n) { wrapper.part.value += n; }
}
