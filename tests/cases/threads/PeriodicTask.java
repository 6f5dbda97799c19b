// One periodic task never overlaps itself, even on a pool; two of them overlap each other.
import java.util.concurrent.*;
public class PeriodicTask {
  private int polls; //= polls thread-local|unverified
  private int unsaved; //~ race unsaved
  private void poll() { polls++; unsaved++; }
  private void save() { unsaved = 0; }
  public static void main(String[] args) {
    PeriodicTask agent = new PeriodicTask();
    ScheduledExecutorService pool = Executors.newScheduledThreadPool(2);
    pool.scheduleAtFixedRate(agent::poll, 0, 1, TimeUnit.SECONDS);
    pool.scheduleWithFixedDelay(agent::save, 0, 9, TimeUnit.SECONDS);
  }
}
