// @NotThreadSafe withdraws the evidence of a lock, but not that of a thread.
import javax.annotation.concurrent.NotThreadSafe;
@NotThreadSafe
public class Disclaimed {
  private int position; //= position unverified
  private int prefetched; //~ race prefetched
  public synchronized void mark() { position++; }
  public synchronized void reset() { position = 0; }
  public int position() { return position; }
  public void prefetch() { new Thread(() -> prefetched++).start(); }
  public int prefetched() { return prefetched; }
}
