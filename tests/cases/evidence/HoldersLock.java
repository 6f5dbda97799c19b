// The lock of the object whose collection holds an entry belongs with that entry.
import java.util.*;
public class HoldersLock {
  private static final class Entry {
    int uses;
  }
  private final Map<String, Entry> entries = new HashMap<>(); //= entries guarded this
  public synchronized void acquire(String key) { entries.computeIfAbsent(key, k -> new Entry()).uses++; }
  public synchronized boolean isIdle(String key) { return entries.get(key).uses == 0; }
  public void release(String key) {
    Entry entry;
    synchronized (this) { entry = entries.get(key); }
    entry.uses--; //! race uses
  }
}
