// An element enters a second list by ObjectAlias.
import java.util.*;
class Part { int n; } //= n racy|unverified //? race
public class IntoObjectAlias {
  private final List<Part> parts = new ArrayList<>();
  public synchronized void add() { parts.add(new Part()); }
  public synchronized void bump() { for (Part p : parts) p.n++; }
  private final Object other = new Object();
  private final List<Part> kept = new ArrayList<>();
  public synchronized void keep() { synchronized (other) { Object o = kept; ((List<Part>) o).add(parts.get(0)); } }
  public void touch() { synchronized (other) { for (Part p : kept) p.n++; } }
}
