// Elements move between two lists under one lock.
//@ --strict
import java.util.*;
class Task { int age; } //= age guarded
public class MovedBetweenLists {
  private final Object runLock = new Object();
  private final List<Task> queued = new ArrayList<>(), running = new ArrayList<>();
  public synchronized void submit() { queued.add(new Task()); }
  public synchronized void ageQueued() { for (Task task : queued) task.age++; }
  public synchronized void start() { synchronized (runLock) { running.addAll(queued); } }
  public void ageRunning() { synchronized (this) { for (Task task : running) task.age++; } }
}
