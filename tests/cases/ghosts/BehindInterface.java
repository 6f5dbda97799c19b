// The holder knows its part only by an interface.
//@ --strict
interface Backoff { long next(); void reset(); }
class Doubling implements Backoff { //= delay guarded
  private long delay = 1;
  public long next() { return delay *= 2; }
  public void reset() { delay = 1; }
}
public class BehindInterface {
  private final Backoff backoff = new Doubling();
  public synchronized long failed() { return backoff.next(); }
  public synchronized void succeeded() { backoff.reset(); }
}
