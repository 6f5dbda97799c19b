// A single-thread executor made by a factory method.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class SerialExecutorAssigned {
  private final ExecutorService e = make(); private int n;
  private static ExecutorService make() { return Executors.newSingleThreadExecutor(); }
  public void f() { e.execute(() -> n++); }
}
