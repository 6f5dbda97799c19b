// A stream's result is used under the lock.
//@ --strict
import java.util.*;
import java.util.stream.*;
class Worker { int load; } //= load guarded
public class StreamUnderLock {
  private final List<Worker> workers = new ArrayList<>();
  public synchronized void hire() { workers.add(new Worker()); }
  public synchronized void done(int i) { workers.get(i).load--; }
  private synchronized List<Worker> idle() {
    return workers.stream().filter(worker -> worker.load == 0).collect(Collectors.toList());
  }
  public synchronized void assign() { for (Worker worker : idle()) worker.load++; }
}
