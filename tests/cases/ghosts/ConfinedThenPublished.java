// A scratch object becomes the guarded one, and is still used without the lock.
class Sum { long total; void add(long n) { total += n; } } //= total racy //~ race
public class ConfinedThenPublished {
  private Sum all = new Sum();
  public synchronized void add(long n) { all.add(n); }
  public void addAll(long[] batch) {
    Sum scratch = new Sum();
    synchronized (this) { all = scratch; }
    for (long n : batch) scratch.add(n);
  }
}
