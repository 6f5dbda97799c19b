// A subclass of ArrayList or LinkedHashMap is still unsafe.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class Subclassed {
  static class Lru extends LinkedHashMap<String,String> {}
  private final Lru a = new Lru(); //~ race a
  private final Map<String,String> b = new LinkedHashMap<>() { protected boolean removeEldestEntry(Map.Entry<String,String> e) { return size() > 9; } }; //~ race b
  public synchronized void put(String k) { a.put(k, k); b.put(k, k); }
  public String get(String k) { return a.get(k) + b.get(k); }
}
