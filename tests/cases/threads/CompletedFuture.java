// A stage of a future that is already complete runs at once, under its caller's locks.
import java.util.concurrent.*;
public class CompletedFuture {
  private int now; //= now guarded this
  private int later;
  private CompletableFuture<String> ready() { return CompletableFuture.completedFuture("x"); }
  public synchronized void first() { ready().thenApply(String::trim).thenRun(() -> now++); }
  public synchronized void second() { ready().thenRunAsync(() -> later++); } //! race later
  public synchronized int sum() { return now + later; }
}
