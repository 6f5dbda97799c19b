// A stream built under the lock runs after it.
import java.util.*;
import java.util.stream.*;
class Part { int n; } //= n racy|unverified //? race
public class LazyStream {
  private final List<Part> parts = new ArrayList<>();
  public synchronized void add() { parts.add(new Part()); }
  public synchronized void bump() { for (Part p : parts) p.n++; }
  private synchronized Stream<Integer> all() { return new ArrayList<>(parts).stream().map(p -> p.n++); }
  public long run() { return all().mapToInt(i -> i).sum(); }
}
