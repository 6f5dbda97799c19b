// A copy of a list still holds the guarded elements.
import java.util.*;
class Job { int retries; } //= retries racy //~ race
public class SnapshotOutsideLock {
  private final List<Job> jobs = new ArrayList<>();
  public synchronized void add() { jobs.add(new Job()); }
  public synchronized void retry(int i) { jobs.get(i).retries++; }
  public void resetAll() {
    List<Job> copy;
    synchronized (this) { copy = new ArrayList<>(jobs); }
    for (Job job : copy) job.retries = 0;
  }
}
