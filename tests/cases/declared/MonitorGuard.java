// Guava's Monitor evaluates a guard while it is held, and no other monitor with it.
import com.google.common.util.concurrent.Monitor;
public class MonitorGuard {
  private final Monitor gate = new Monitor();
  private final Monitor other = new Monitor();
  @GuardedBy("gate") private int stock;
  private final Monitor.Guard inStock = new Monitor.Guard(gate) {
    @Override public boolean isSatisfied() { return stock > 0; }
  };
  private final Monitor.Guard soldOut = new Monitor.Guard(other) {
    @Override public boolean isSatisfied() { return stock == 0; } //! guard-violation stock
  };
  public void take() throws InterruptedException {
    gate.enterWhen(inStock);
    try { stock--; } finally { gate.leave(); }
  }
}
