// A helper releases the lock before the access.
import java.util.concurrent.locks.*;
class Part { int n; void slow(Lock l) { l.unlock(); try { n++; } finally { l.lock(); } } } //= n racy|unverified //? race
public class ReleasedByCallee {
  private final Lock lock = new ReentrantLock();
  private final Part part = new Part();
  public void a() { lock.lock(); try { part.n++; } finally { lock.unlock(); } }
  public void b() { lock.lock(); try { part.slow(lock); } finally { lock.unlock(); } }
}
