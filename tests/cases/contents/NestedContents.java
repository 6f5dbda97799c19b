// A list kept in a guarded map is changed outside the lock.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class NestedContents {
  private final Map<String, List<String>> m = new HashMap<>(); //= m racy|unverified //? race m
  public void add(String k, String v) { List<String> l; synchronized (this) { l = m.computeIfAbsent(k, z -> new ArrayList<>()); } l.add(v); }
  public synchronized int size(String k) { return m.get(k).size(); }
}
