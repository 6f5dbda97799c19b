// A synchronized collection's iterators take no lock.
import java.util.*;
public class Iterating {
  private final List<String> bare = Collections.synchronizedList(new ArrayList<>()); //= bare unverified
  private final List<String> held = Collections.synchronizedList(new ArrayList<>()); //= held final
  private final Map<String, String> map = Collections.synchronizedMap(new HashMap<>());
  public void add(String s) { bare.add(s); held.add(s); map.put(s, s); }
  public void print() { for (String s : bare) System.out.println(s); } //! check-then-act print
  public long count() { return map.keySet().stream().count(); } //! check-then-act count
  public void printHeld() { synchronized (held) { for (String s : held) System.out.println(s); } }
  public void printCopy() { for (String s : new ArrayList<>(held)) System.out.println(s + held); }
  public void printEach() { held.forEach(System.out::println); }
  public Set<String> unique() { return new HashSet<>(bare); } //! check-then-act unique
}
