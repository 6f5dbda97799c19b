// Helpers in another package take whichever lock they are given.
package util;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;
public final class Locks {
  public static <T> T with(Lock lock, Supplier<T> body) {
    lock.lock();
    try { return body.get(); } finally { lock.unlock(); }
  }
}
