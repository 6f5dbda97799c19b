// One call through the interface misses the lock.
interface Backoff { long next(); void reset(); }
class Doubling implements Backoff { //= delay racy //~ race
  private long delay = 1;
  public long next() { return delay *= 2; }
  public void reset() { delay = 1; }
}
public class BehindInterfaceUnlocked {
  private final Backoff backoff = new Doubling();
  public synchronized long failed() { return backoff.next(); }
  public void succeeded() { backoff.reset(); }
}
