// One class has a guarded instance and confined ones.
//@ --strict
class Sum { long total; void add(long n) { total += n; } } //= total guarded
public class ConfinedAndGuarded {
  private Sum all = new Sum();
  public synchronized void add(long n) { all.add(n); }
  public void addAll(long[] batch) {
    Sum scratch = new Sum();
    for (long n : batch) scratch.add(n);
    synchronized (this) { all.add(scratch.total); }
  }
}
