// A part enters an array by Fill.
import java.util.*;
class Part { int n; } //= n racy|unverified //? race
public class ArrayFill {
  private final Part part = new Part();
  public synchronized void bump() { part.n++; }
  private final Object other = new Object();
  private final Part[] kept = {new Part()};
  public synchronized void keep() { synchronized (other) { Arrays.fill(kept, part); } }
  public void touch() { synchronized (other) { kept[0].n++; } }
}
