// Contents are touched where the local is used, not where the reference was read.
import java.util.*;
public class ThroughALocal {
  private final Deque<String> early = new ArrayDeque<>(); //= early guarded this
  private final Deque<String> late = new ArrayDeque<>();
  public synchronized void push(String s) { early.push(s); late.push(s); }
  public synchronized int size() { return early.size() + late.size(); }
  public String popEarly() {
    Deque<String> queue = early;
    synchronized (this) { return queue.poll(); }
  }
  public String popLate() {
    Deque<String> queue;
    synchronized (this) { queue = late; }
    return queue.poll(); //! race late
  }
}
