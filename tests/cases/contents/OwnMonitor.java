// A collection is often its own lock.
import java.util.*;
public class OwnMonitor {
  private final List<String> waiting = new LinkedList<>(); //= waiting guarded this.waiting|itself
  private final List<String> served = new LinkedList<>();
  public void arrive(String name) { synchronized (waiting) { waiting.add(name); } }
  public void forget() { synchronized (served) { served.clear(); } }
  public int served() { synchronized (served) { return served.size(); } }
  public void serve() {
    synchronized (waiting) {
      served.add(waiting.remove(0)); //! race served
    }
  }
}
