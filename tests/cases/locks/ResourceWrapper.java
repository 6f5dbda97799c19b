// A wrapper that locks in its constructor holds the lock for the try block and not for its catch.
import java.util.concurrent.locks.*;
public class ResourceWrapper {
  static final class Locked implements AutoCloseable {
    private final Lock held;
    Locked(Lock held) { this.held = held; held.lock(); }
    @Override public void close() { held.unlock(); }
  }
  private final Lock lock = new ReentrantLock();
  private int runs; //= runs guarded this.lock
  private int failures;
  public void reset() { lock.lock(); try { runs = 0; failures = 0; } finally { lock.unlock(); } }
  public int successes() { try (Locked ignored = new Locked(lock)) { return runs - failures; } }
  public void run(Runnable task) {
    try (Locked ignored = new Locked(lock)) {
      runs++;
      task.run();
    } catch (RuntimeException e) {
      failures++; //! race failures
    }
  }
}
