// A pool runs a task beside itself; a single-thread executor does not.
import java.util.concurrent.*;
public class PoolOrSingleThread {
  private final ExecutorService serial = Executors.newSingleThreadExecutor();
  private final ExecutorService pool = Executors.newFixedThreadPool(4);
  private long logged; //= logged thread-local|unverified
  private long handled; //~ race handled
  public void log() { serial.execute(() -> logged++); }
  public void handle() { pool.submit(() -> { handled++; }); }
}
