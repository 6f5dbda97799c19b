// Guava's Monitor is entered and left, always or on a condition.
import com.google.common.util.concurrent.Monitor;
public class GuavaMonitor {
  private final Monitor monitor = new Monitor();
  private int stock; //= stock guarded this.monitor
  private int refused;
  public void fill(int n) { monitor.enter(); try { stock += n; refused = 0; } finally { monitor.leave(); } }
  public int demand() throws InterruptedException {
    monitor.enterInterruptibly();
    try { return refused - stock; } finally { monitor.leave(); }
  }
  public void take() {
    if (monitor.tryEnter()) {
      try { stock--; } finally { monitor.leave(); }
    } else {
      refused++; //! race refused
    }
  }
}
