// Reading and then writing a volatile, beside the idioms in which that loses nothing.
import java.util.concurrent.atomic.*;
public class VolatileUpdates {
  private static volatile VolatileUpdates instance, checked, half;
  private volatile boolean started;
  private volatile int hash, serial, size, count;
  private volatile long total;
  private final AtomicBoolean busy = new AtomicBoolean();
  private final AtomicInteger permits = new AtomicInteger();
  public static VolatileUpdates instance() { if (instance == null) instance = new VolatileUpdates(); return instance; } //! check-then-act instance
  public static VolatileUpdates checked() {
    if (checked == null) synchronized (VolatileUpdates.class) { if (checked == null) checked = new VolatileUpdates(); }
    return checked;
  }
  public static VolatileUpdates half() {
    if (half == null) synchronized (VolatileUpdates.class) { half = new VolatileUpdates(); } //! check-then-act half
    return half;
  }
  public void start() { if (started) return; started = true; } //! check-then-act start
  public void add(long n) { total += n; } //! check-then-act add
  @Override public int hashCode() { int h = hash; if (h == 0) { h = 17; h = 31 * h + toString().length(); hash = h; } return h; }
  public int next() { int s = serial; if (s < 100) serial = s + 1; return s; } //! check-then-act next
  public void clear() { if (size != 0) synchronized (this) { size = 0; } }
  public synchronized void grow() { size++; }
  private boolean enter() { return busy.compareAndSet(false, true); }
  public void exclusive() { if (enter()) { count = count + 1; busy.set(false); } }
  public void flag() { if (!busy.get()) busy.set(true); } //! check-then-act flag
  public void take() { if (permits.get() > 0) permits.decrementAndGet(); } //! check-then-act take
}
