// Values of a concurrent map are shared.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class ValuesOfConcurrentMap {
  static class S { int n; } //~ race n
  final Map<String,S> m = new ConcurrentHashMap<>();
  public void go(ExecutorService e, String k) { e.execute(() -> m.computeIfAbsent(k, z -> new S()).n++); }
}
