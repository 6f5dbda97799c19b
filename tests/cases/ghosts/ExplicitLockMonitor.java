// The monitor of a Lock does not stand in for the Lock.
import java.util.concurrent.locks.*;
class Window { int used; void use() { used++; } void reset() { used = 0; } } //= used racy //~ race
public class ExplicitLockMonitor {
  private final Lock lock = new ReentrantLock();
  private final Window window = new Window();
  public void use() { lock.lock(); try { window.use(); } finally { lock.unlock(); } }
  public void reset() { synchronized (lock) { window.reset(); } }
}
