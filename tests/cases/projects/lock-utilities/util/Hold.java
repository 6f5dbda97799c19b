package util;
import java.util.concurrent.locks.Lock;
public final class Hold implements AutoCloseable {
  private final Lock lock;
  private Hold(Lock lock) { this.lock = lock; }
  public static Hold on(Lock lock) { lock.lock(); return new Hold(lock); }
  @Override public void close() { lock.unlock(); }
}
