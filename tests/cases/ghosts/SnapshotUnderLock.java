// A copy of a list is walked while the lock is held.
//@ --strict
import java.util.*;
class Job { int retries; } //= retries guarded
public class SnapshotUnderLock {
  private final List<Job> jobs = new ArrayList<>();
  public synchronized void add() { jobs.add(new Job()); }
  public synchronized void retry(int i) { jobs.get(i).retries++; }
  public synchronized void resetAll() {
    List<Job> copy;
    synchronized (this) { copy = new ArrayList<>(jobs); }
    for (Job job : copy) job.retries = 0;
  }
}
