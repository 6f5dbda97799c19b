// What `thisThread` owns needs no lock, and may not be stored where another thread finds it.
import java.util.concurrent.*;
class Draft /*# <owner o> */ { int words; void add() /*# accesses this */ { words++; } }
public class ThisThread {
  private static volatile Draft latest;
  private final BlockingQueue<Draft> queue = new LinkedBlockingQueue<>();
  public int kept() { Draft /*# <thisThread> */ d = new Draft(); d.add(); return d.words; }
  public void inTheTask(Executor pool) { pool.execute(() -> { Draft /*# <thisThread> */ d = new Draft(); d.add(); }); }
  public void stored() { Draft /*# <thisThread> */ d = new Draft(); latest = d; } //! thread-escape stored
  public void queued() { Draft /*# <thisThread> */ d = new Draft(); queue.add(d); } //! thread-escape queued
}
