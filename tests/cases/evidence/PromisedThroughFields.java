// A promise reaches the objects in the class's fields, but not those it only uses for a moment.
import javax.annotation.concurrent.ThreadSafe;
@ThreadSafe
public class PromisedThroughFields {
  static final class Meter {
    private long total; //~ race total
    void add(long n) { total += n; }
  }
  static final class Scratch {
    private int length; //= length thread-local|read-shared|unverified
    int measure(String text) { return length += text.length(); }
  }
  private final Meter meter = new Meter();
  public void record(String text) { meter.add(new Scratch().measure(text)); }
}
