// Elements of a guarded collection, under the holder's lock.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class DequeOfHolder {
  static class E { int hits; } //~ race hits
  private final Map<String,E> m = new HashMap<>();
  public synchronized void add(String k) { m.put(k, new E()); }
  public synchronized void hit(String k) { m.get(k).hits++; }
  public void reset(String k) { E e; synchronized (this) { e = m.get(k); } e.hits = 0; }
}
