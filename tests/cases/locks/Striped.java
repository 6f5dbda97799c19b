// Under a lock that cannot be named there is neither proof nor finding.
import java.util.*;
import java.util.concurrent.ConcurrentHashMap;
public class Striped {
  private final Object[] stripes = {new Object(), new Object()};
  private final long[] counts = new long[2]; //= counts unverified
  private final Map<String, Object> keyLocks = new ConcurrentHashMap<>();
  private final long[] perKey = new long[1024]; //= perKey unverified
  public void add(int hash) { synchronized (stripes[hash & 1]) { counts[hash & 1]++; } }
  public long count(int hash) { synchronized (stripes[hash & 1]) { return counts[hash & 1]; } }
  public void touch(String key, int slot) {
    synchronized (keyLocks.computeIfAbsent(key, k -> new Object())) { perKey[slot]++; }
  }
}
