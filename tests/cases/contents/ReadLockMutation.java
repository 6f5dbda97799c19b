// Under the read half a map may be read, and computeIfAbsent is no read.
import java.util.*;
import java.util.concurrent.locks.*;
public class ReadLockMutation {
  private final ReadWriteLock rw = new ReentrantReadWriteLock();
  private final Map<String, String> routes = new HashMap<>(); //= routes guarded this.rw
  private final Map<String, String> memo = new HashMap<>();
  public void put(String from, String to) {
    rw.writeLock().lock();
    try { routes.put(from, to); memo.clear(); } finally { rw.writeLock().unlock(); }
  }
  public int size() {
    rw.readLock().lock();
    try { return routes.size() + memo.size(); } finally { rw.readLock().unlock(); }
  }
  public String route(String from) {
    rw.readLock().lock();
    try {
      String to = routes.getOrDefault(from, from);
      return memo.computeIfAbsent(to, String::trim); //! race memo
    } finally { rw.readLock().unlock(); }
  }
}
