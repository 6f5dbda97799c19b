// A part gives a timer a method of its own.
import java.util.concurrent.*;
class Idle { //= ticks racy //~ race
  int ticks;
  void tick() { ticks++; }
  void watch(ScheduledExecutorService timer) { timer.schedule(this::tick, 1, TimeUnit.SECONDS); }
}
public class PartRegistersItself {
  private final ScheduledExecutorService timer = Executors.newScheduledThreadPool(2);
  private final Idle idle = new Idle();
  public synchronized void tick() { idle.tick(); }
  public synchronized void watch() { idle.watch(timer); }
}
