// Each call on a concurrent or synchronized collection is one step, and two calls are not.
import java.util.*;
import java.util.concurrent.*;
public class SafeCollections {
  private final Map<String, Object> map = new ConcurrentHashMap<>();
  private final List<String> list = Collections.synchronizedList(new ArrayList<>());
  private final Set<String> set = ConcurrentHashMap.newKeySet();
  private final Vector<String> vector = new Vector<>();
  public Object lazily(String k) { Object v = map.get(k); if (v == null) { v = new Object(); map.put(k, v); } return v; } //! check-then-act lazily
  public Object computed(String k) { return map.computeIfAbsent(k, key -> new Object()); }
  public Object claimed(String k) { Object v = map.get(k); if (v == null) { map.putIfAbsent(k, new Object()); v = map.get(k); } return v; }
  public synchronized void locked(String k) { if (!map.containsKey(k)) map.put(k, k); }
  public void otherKey(String from, String to) { map.put(to, map.get(from)); }
  public void addOnce(String s) { if (!list.contains(s)) list.add(s); } //! check-then-act addOnce
  public void addOnceLocked(String s) { synchronized (list) { if (!list.contains(s)) list.add(s); } }
  public void mark(String s) { if (set.add(s)) System.out.println(s); }
  public String pop() { return vector.isEmpty() ? null : vector.remove(vector.size() - 1); } //! check-then-act pop
  public void local(String k) { Map<String, String> mine = new ConcurrentHashMap<>(); if (!mine.containsKey(k)) mine.put(k, k); }
}
