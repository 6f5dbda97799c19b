// A stored supplier yields the part to code that holds the lock.
//@ --strict
import java.util.function.*;
class Clock { long now; } //= now guarded
public class ThroughSupplier {
  private final Clock clock = new Clock();
  private final Supplier<Clock> current = () -> clock;
  public synchronized void tick() { clock.now++; }
  public synchronized void set(long now) { current.get().now = now; }
}
