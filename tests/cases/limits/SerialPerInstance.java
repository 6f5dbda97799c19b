// Known miss. Each instance has its own thread, and a static is common to all.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class SerialPerInstance {
  private final ExecutorService a = Executors.newSingleThreadExecutor();
  private static int n; //- race n
  public void f() { a.execute(() -> n++); }
}
