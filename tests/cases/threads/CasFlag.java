// A compareAndSet flag lets one task run at a time.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class CasFlag {
  private final AtomicBoolean busy = new AtomicBoolean(); private int n;
  public void f(Executor e) { if (busy.compareAndSet(false, true)) e.execute(() -> { try { n++; } finally { busy.set(false); } }); }
}
