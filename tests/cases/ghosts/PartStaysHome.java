// A part makes a task that touches nothing of it.
//@ --strict
import java.util.concurrent.*;
class Idle { //= ticks guarded
  int ticks;
  void tick() { ticks++; }
  void watch(ScheduledExecutorService timer) { timer.schedule(System::gc, 1, TimeUnit.SECONDS); }
}
public class PartStaysHome {
  private final ScheduledExecutorService timer = Executors.newScheduledThreadPool(2);
  private final Idle idle = new Idle();
  public synchronized void tick() { idle.tick(); }
  public synchronized void watch() { idle.watch(timer); }
}
