// A subclass of ArrayList holds the part.
import java.util.*;
class Part { int n; } //= n racy|unverified //? race
public class ViaListSubclass {
  private final Part part = new Part();
  public synchronized void bump() { part.n++; }
  private final Object other = new Object();
  static class Parts extends ArrayList<Part> { void all() { for (Part p : this) p.n++; } }
  private final Parts kept = new Parts();
  public synchronized void keep() { synchronized (other) { kept.add(part); } }
  public void touch() { synchronized (other) { kept.all(); } }
}
