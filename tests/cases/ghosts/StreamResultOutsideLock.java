// A stream's result is used after the lock is released.
import java.util.*;
import java.util.stream.*;
class Worker { int load; } //= load racy //~ race
public class StreamResultOutsideLock {
  private final List<Worker> workers = new ArrayList<>();
  public synchronized void hire() { workers.add(new Worker()); }
  public synchronized void done(int i) { workers.get(i).load--; }
  private synchronized List<Worker> idle() {
    return workers.stream().filter(worker -> worker.load == 0).collect(Collectors.toList());
  }
  public void assign() { for (Worker worker : idle()) worker.load++; }
}
