// A ReentrantLock is the ghost argument.
//@ --strict
import java.util.concurrent.locks.*;
class Window { int used; void use() { used++; } void reset() { used = 0; } } //= used guarded
public class ExplicitLock {
  private final Lock lock = new ReentrantLock();
  private final Window window = new Window();
  public void use() { lock.lock(); try { window.use(); } finally { lock.unlock(); } }
  public void reset() { lock.lock(); try { window.reset(); } finally { lock.unlock(); } }
}
