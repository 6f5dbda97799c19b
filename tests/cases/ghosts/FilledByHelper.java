// A helper fills the caller's list, which is used under the lock.
//@ --strict
import java.util.*;
class Timeout { boolean fired; } //= fired guarded
public class FilledByHelper {
  private final Deque<Timeout> pending = new ArrayDeque<>();
  public synchronized void add() { pending.add(new Timeout()); }
  public synchronized void rearm() { for (Timeout timeout : pending) timeout.fired = false; }
  private synchronized void collect(Collection<? super Timeout> into) { pending.forEach(into::add); }
  public synchronized void fire() {
    List<Timeout> due = new ArrayList<>();
    collect(due);
    for (Timeout timeout : due) timeout.fired = true;
  }
}
