// Locks and fields reached by single and on-demand static imports.
package stats;
public final class Counters {
  public static final Object LOCK = new Object();
  public static long requests; //= requests guarded Counters.LOCK
  public static long errors, timeouts;
  public static void reset() { synchronized (LOCK) { requests = errors = timeouts = 0; } }
  public static long good() { synchronized (LOCK) { return requests - errors - timeouts; } }
}
