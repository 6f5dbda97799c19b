// Iterating reads the contents, whichever way it is done; iterating a copy does not.
import java.util.*;
public class Iteration {
  private final List<String> copied = new ArrayList<>(); //= copied guarded this
  private final List<String> looped = new ArrayList<>();
  private final Set<String> streamed = new HashSet<>();
  private final Map<String, String> viewed = new TreeMap<>();
  public synchronized void add(String s) { copied.add(s); looped.add(s); streamed.add(s); viewed.put(s, s); }
  public synchronized void clear() { copied.clear(); looped.clear(); streamed.clear(); viewed.clear(); }
  public void print() {
    List<String> snapshot;
    synchronized (this) { snapshot = new ArrayList<>(copied); }
    for (String s : snapshot) System.out.println(s);
    for (String s : looped) System.out.println(s); //! race looped
    streamed.stream().forEach(System.out::println); //! race streamed
    for (String s : viewed.keySet()) System.out.println(s); //! race viewed
  }
}
