// A semaphore with one permit is used as a lock.
import java.util.concurrent.Semaphore;
public class BinarySemaphore {
  private final Semaphore permit = new Semaphore(1);
  @GuardedBy("permit") private int served;
  public void serve() throws InterruptedException {
    permit.acquire();
    try { served++; } finally { permit.release(); } //+ guard-violation served
  }
}
