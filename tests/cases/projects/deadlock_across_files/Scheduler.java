// A cycle whose two paths each go through several files, one of them by a listener.
import java.util.*;
public class Scheduler { //~ lock-order
  private final List<Job> jobs = new ArrayList<>();
  private final Store store = new Store();
  public void start() { store.subscribe(new Waker(this)); }
  public synchronized void add(String name) { Job job = new Job(store, name); jobs.add(job); job.save(); }
  public void flush() { store.flush(); }
  synchronized void wake() { jobs.clear(); }
}
