// A fork-join task runs once, so its own fields are not shared with another run of itself.
import java.util.concurrent.RecursiveAction;
public class ForkedHalves extends RecursiveAction {
  private int low, high;
  public ForkedHalves(int low, int high) { this.low = low; this.high = high; }
  @Override protected void compute() {
    while (high - low > 1) { int middle = (low + high) / 2; new ForkedHalves(middle, high).fork(); high = middle; }
  }
}
