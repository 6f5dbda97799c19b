// In a lambda `this` is the enclosing object; in an anonymous class it is not.
import java.util.concurrent.Executor;
public class AnonymousThis {
  private int viaLambda; //= viaLambda guarded this
  private int viaClass;
  public synchronized void reset() { viaLambda = 0; viaClass = 0; }
  public synchronized int sum() { return viaLambda + viaClass; }
  public void schedule(Executor pool) {
    pool.execute(() -> { synchronized (this) { viaLambda++; } });
    pool.execute(new Runnable() {
      @Override public void run() { synchronized (this) { viaClass++; } } //! race viaClass
    });
  }
}
