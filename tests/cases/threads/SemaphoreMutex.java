// A semaphore of one permit is a mutex.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class SemaphoreMutex {
  private final Semaphore s = new Semaphore(1); private int n;
  public void go(ExecutorService e) { e.execute(() -> { s.acquireUninterruptibly(); try { n++; } finally { s.release(); } }); }
}
