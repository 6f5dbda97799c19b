// An element reached by ClassCast is changed under another lock.
import java.util.*;
class Part { int n; } //= n racy|unverified //? race
public class ViaClassCast {
  private final List<Part> parts = new ArrayList<>();
  public synchronized void add() { parts.add(new Part()); }
  public synchronized void bump() { for (Part p : parts) p.n++; }
  private final Object other = new Object();
  private Part kept = new Part();
  public synchronized void keep() { synchronized (other) { kept = Part.class.cast(parts.get(0)); } }
  public void touch() { synchronized (other) { kept.n++; } }
}
