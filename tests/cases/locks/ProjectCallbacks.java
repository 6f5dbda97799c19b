// A project method that only calls its argument passes the caller's locks on; one that keeps it does not.
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
public class ProjectCallbacks {
  private final Queue<Runnable> backlog = new ConcurrentLinkedQueue<>();
  private int attempts; //= attempts guarded this
  private int granted; //= granted guarded this
  private int postponed;
  private static void repeat(int times, Runnable body) { for (int i = 0; i < times; i++) body.run(); }
  private static void twice(Runnable body) { repeat(2, body); }
  private void exclusively(Runnable body) { synchronized (this) { body.run(); } }
  private void eventually(Runnable body) { backlog.add(body); }
  public synchronized void reset() { attempts = granted = postponed = 0; }
  public synchronized int sum() { return attempts + granted + postponed; }
  public synchronized void attempt() { twice(() -> attempts++); }
  public void grant() { exclusively(() -> granted++); }
  public synchronized void postpone() {
    eventually(() -> postponed++); //! race postponed
  }
  public void idle() { for (Runnable next; (next = backlog.poll()) != null; ) next.run(); }
}
