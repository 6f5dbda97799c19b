// A lock two final fields away is still one lock, and its sibling is another.
public class TwoFieldSteps {
  static final class Locks {
    final Object input = new Object();
    final Object output = new Object();
  }
  private final Locks locks = new Locks();
  private long received; //= received guarded
  private long pending;
  public void receive(int n) { synchronized (locks.input) { received += n; pending += n; } }
  public long handled() { synchronized (this.locks.input) { return received - pending; } }
  public void flush() { synchronized (locks.output) { pending = 0; } } //! race pending
}
