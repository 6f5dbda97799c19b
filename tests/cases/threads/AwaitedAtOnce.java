// A task that is waited for at once.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class AwaitedAtOnce {
  private final ExecutorService e = Executors.newCachedThreadPool(); private int n;
  public synchronized int f() throws Exception { e.submit(() -> n++).get(); return n; }
}
