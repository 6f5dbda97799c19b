// Locks are followed through arrow arms, yield and fall-through.
import java.util.concurrent.locks.*;
public class SwitchExpressions {
  private final Lock lock = new ReentrantLock();
  private int yielded; //= yielded guarded this.lock
  private int bare, fallen;
  public void reset() { lock.lock(); try { yielded = bare = fallen = 0; } finally { lock.unlock(); } }
  public int read(String what) {
    return switch (what) {
      case "a", "b" -> {
        lock.lock();
        try { yield yielded + bare + fallen; } finally { lock.unlock(); }
      }
      default -> bare; //! race bare
    };
  }
  public void step(int phase) {
    switch (phase) {
      case 0:
        lock.lock();
        try { yielded++; } finally { lock.unlock(); }
      case 1:
        fallen++; //! race fallen
        break;
      default:
    }
  }
}
