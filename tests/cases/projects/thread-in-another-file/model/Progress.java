package model;
import java.util.concurrent.atomic.AtomicInteger;
public class Progress {
  private long bytes; //~ race model.Progress.bytes
  private final AtomicInteger files = new AtomicInteger(); //= files final
  public void received(int n) { bytes += n; }
  public void finished() { files.incrementAndGet(); }
}
