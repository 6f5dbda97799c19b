// A method reference is a call at the time it runs, not at the time it is made.
import java.util.List;
import java.util.concurrent.Executor;
public class MethodReferences {
  private int total; //= total guarded this
  private int flushes; //~ race flushes
  private void add(int n) { total += n; } //= add() this
  private void flush() { flushes++; }
  public synchronized void addAll(List<Integer> values) { values.forEach(this::add); }
  public synchronized void flushLater(Executor pool) { pool.execute(this::flush); }
  public synchronized int sum() { return total + flushes; }
  public synchronized void reset() { total = 0; flushes = 0; }
}
