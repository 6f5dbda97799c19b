// Elements are in two lists, each with its own lock.
import java.util.*;
class Task { int age; } //= age racy //~ race
public class AddedToBothLists {
  private final Object runLock = new Object();
  private final List<Task> queued = new ArrayList<>(), running = new ArrayList<>();
  public synchronized void submit() { queued.add(new Task()); }
  public synchronized void ageQueued() { for (Task task : queued) task.age++; }
  public synchronized void start() { synchronized (runLock) { running.addAll(queued); } }
  public void ageRunning() { synchronized (runLock) { for (Task task : running) task.age++; } }
}
