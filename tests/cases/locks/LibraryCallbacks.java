// The library runs these functions before it returns, so they hold their creator's lock.
import java.util.*;
public class LibraryCallbacks {
  private final List<String> names = new ArrayList<>(); //= names guarded this
  private final Map<String, Integer> ranks = new HashMap<>(); //= ranks guarded this
  private int removed; //= removed guarded this
  private int next; //= next guarded this
  private int comparisons; //= comparisons guarded this
  private int seen; //= seen guarded this
  private String last; //= last guarded this
  public synchronized void add(String name) {
    names.add(name);
    ranks.compute(name, (key, old) -> next++);
    Optional.ofNullable(name).ifPresent(present -> last = present);
  }
  public synchronized void prune() { names.removeIf(name -> name.isEmpty() && ++removed > 0); }
  public synchronized void sort() {
    names.sort(new Comparator<String>() {
      @Override public int compare(String a, String b) { comparisons++; return ranks.get(a) - ranks.get(b); }
    });
  }
  public synchronized long longNames() { return names.stream().peek(name -> seen++).filter(name -> name.length() > 9).count(); }
  public synchronized String report() { return last + removed + next + comparisons + seen; }
}
