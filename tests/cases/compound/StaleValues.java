// A value from one critical section decides a write in another, unless it is looked at again.
import java.util.*;
import java.util.concurrent.locks.*;
public class StaleValues {
  private final Object lock = new Object();
  private final Lock explicit = new ReentrantLock();
  private final Map<String, String> cache = new HashMap<>();
  private int balance, seats;
  private String load(String key) { return key.trim(); }
  public void withdraw(int n) {
    boolean enough;
    synchronized (lock) { enough = balance >= n; }
    if (enough) synchronized (lock) { balance -= n; } //! check-then-act withdraw
  }
  public void withdrawChecked(int n) {
    synchronized (lock) { if (balance < n) return; }
    synchronized (lock) { if (balance >= n) balance -= n; }
  }
  public String get(String key) {
    synchronized (lock) { if (cache.containsKey(key)) return cache.get(key); }
    String value = load(key);
    synchronized (lock) { cache.put(key, value); } //! check-then-act get
    return value;
  }
  public String getChecked(String key) {
    synchronized (lock) { if (cache.containsKey(key)) return cache.get(key); }
    String value = load(key);
    synchronized (lock) { if (!cache.containsKey(key)) cache.put(key, value); return cache.get(key); }
  }
  public void book() {
    int free;
    explicit.lock();
    try { free = seats; } finally { explicit.unlock(); }
    explicit.lock();
    try { seats = free - 1; } finally { explicit.unlock(); } //! check-then-act book
  }
  public int report() {
    int before;
    synchronized (lock) { before = balance; }
    synchronized (lock) { balance = 0; }
    return before;
  }
}
