// The lists in a concurrent map are not thread-safe.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class ListInConcurrentMap {
  private final Map<String, List<String>> m = new ConcurrentHashMap<>(); //= m racy|unverified //? race m
  private final ExecutorService e = Executors.newCachedThreadPool();
  public void add(String k, String v) { e.execute(() -> m.computeIfAbsent(k, z -> new ArrayList<>()).add(v)); }
}
