// A helper fills the caller's list with guarded elements.
import java.util.*;
class Timeout { boolean fired; } //= fired racy //~ race
public class FilledByHelperUsedOutside {
  private final Deque<Timeout> pending = new ArrayDeque<>();
  public synchronized void add() { pending.add(new Timeout()); }
  public synchronized void rearm() { for (Timeout timeout : pending) timeout.fired = false; }
  private synchronized void collect(Collection<? super Timeout> into) { pending.forEach(into::add); }
  public void fire() {
    List<Timeout> due = new ArrayList<>();
    collect(due);
    for (Timeout timeout : due) timeout.fired = true;
  }
}
