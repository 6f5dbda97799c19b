// [EXP REF RACE]: one access to a volatile is atomic, even a wide one; two are not.
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
/*# atomic */ public class Volatiles {
  private volatile long stamp;
  private volatile int a, b;
  private final AtomicLong next = new AtomicLong();
  private final ConcurrentHashMap<String, String> names = new ConcurrentHashMap<>();
  public long stamp() { return stamp; }
  public void stamp(long now) { stamp = now; }
  public void bump() { a++; } //! atomicity bump
  public int both() { return a + b; } //! atomicity both
  public long take() { return next.getAndIncrement(); }
  public void skip() { next.set(next.get() + 2); } //! atomicity skip
  public void name(String key) { names.putIfAbsent(key, key); }
  public void rename(String key) { if (names.containsKey(key)) names.put(key, key); } //! atomicity rename
}
