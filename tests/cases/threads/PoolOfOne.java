// A fixed pool of one thread is a single-thread executor.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class PoolOfOne {
  private final ExecutorService a = Executors.newFixedThreadPool(1);
  private int n;
  public void f() { a.execute(() -> n++); }
}
