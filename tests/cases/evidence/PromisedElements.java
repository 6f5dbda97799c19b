// A thread-safe class reaches plain objects through a map.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class PromisedElements {
  static class S { int n; } //~ race n
  @ThreadSafe public static class R { private final Map<String,S> m = new ConcurrentHashMap<>(); public void hit(String k) { m.computeIfAbsent(k, z -> new S()).n++; } }
}
