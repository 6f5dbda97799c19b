// get on an access-ordered LinkedHashMap writes.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class AccessOrder {
  private final Map<String,String> m = new LinkedHashMap<>(16, .75f, true); //~ race m
  private final ReadWriteLock l = new ReentrantReadWriteLock();
  public String get(String k) { l.readLock().lock(); try { return m.get(k); } finally { l.readLock().unlock(); } }
  public void put(String k) { l.writeLock().lock(); try { m.put(k, k); } finally { l.writeLock().unlock(); } }
}
