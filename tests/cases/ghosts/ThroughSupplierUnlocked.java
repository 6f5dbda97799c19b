// A stored supplier yields the part to code without the lock.
import java.util.function.*;
class Clock { long now; } //= now racy //~ race
public class ThroughSupplierUnlocked {
  private final Clock clock = new Clock();
  private final Supplier<Clock> current = () -> clock;
  public synchronized void tick() { clock.now++; }
  public void set(long now) { current.get().now = now; }
}
