// A part is read under the read half and written under the write half.
//@ --strict
import java.util.concurrent.locks.*;
class Route { //= cost guarded
  private int cost;
  void set(int to) { cost = to; }
  int cost() { return cost; }
}
public class ReadWriteLocked {
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private final Route route = new Route();
  public void set(int to) { lock.writeLock().lock(); try { route.set(to); } finally { lock.writeLock().unlock(); } }
  public int cost() { lock.readLock().lock(); try { return route.cost(); } finally { lock.readLock().unlock(); } }
}
