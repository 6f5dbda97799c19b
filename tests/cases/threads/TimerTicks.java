// A timer's task does not race with itself, only with the object's outside callers.
import java.util.*;
public class TimerTicks {
  private int ticks; //= ticks thread-local|unverified
  private long lastTick; //~ race lastTick
  private final Timer timer = new Timer();
  public TimerTicks() {
    timer.schedule(new TimerTask() {
      @Override public void run() { if (++ticks % 10 == 0) lastTick = System.nanoTime(); }
    }, 0, 100);
  }
  public long lastTick() { return lastTick; }
}
