// Entry.setValue writes the map.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class EntrySetValue {
  private final Map<String,Integer> m = new HashMap<>(); //~ race m
  private final ReadWriteLock l = new ReentrantReadWriteLock();
  public void reset() { l.readLock().lock(); try { for (Map.Entry<String,Integer> e : m.entrySet()) e.setValue(0); } finally { l.readLock().unlock(); } }
  public void put(String k) { l.writeLock().lock(); try { m.put(k, 1); } finally { l.writeLock().unlock(); } }
}
