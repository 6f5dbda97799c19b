package server;
import static stats.Counters.*;
public class Watchdog {
  private static final Object LOCK = new Object();
  public void expired() { synchronized (LOCK) { timeouts++; } } //! race stats.Counters.timeouts
}
