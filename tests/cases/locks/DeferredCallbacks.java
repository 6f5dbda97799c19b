// A function that is returned, stored or registered runs after the lock has gone.
import java.util.*;
import java.util.concurrent.*;
import java.util.function.IntSupplier;
public class DeferredCallbacks {
  private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
  private int returned, stored, chained;
  private int relocked; //= relocked guarded this
  public synchronized void reset() { returned = stored = chained = relocked = 0; }
  public synchronized int sum() { return returned + stored + chained + relocked; }
  public synchronized IntSupplier counter() {
    return () -> returned++; //! race returned
  }
  public synchronized void listen() {
    listeners.add(new Runnable() {
      @Override public void run() { stored++; } //! race stored
    });
    listeners.add(() -> { synchronized (this) { relocked++; } });
  }
  public synchronized void after(CompletableFuture<String> reply) {
    reply.thenRun(() -> chained++); //! race chained
  }
  public void fire() { listeners.forEach(Runnable::run); }
}
