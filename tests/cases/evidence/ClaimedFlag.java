// The thread that clears a flag under the lock has what was stored with it to itself.
public class ClaimedFlag {
  private final Object lock = new Object();
  private boolean pending;
  private Runnable handler; //= handler unverified
  private String name;
  public void begin(Runnable handler, String name) {
    synchronized (lock) {
      if (pending) throw new IllegalStateException();
      this.handler = handler;
      this.name = name;
      pending = true;
    }
  }
  public void ready() {
    boolean isMine = false;
    synchronized (lock) { if (pending) { pending = false; isMine = true; } }
    if (isMine) finish();
    System.out.println(name); //! race name
  }
  private void finish() { handler.run(); }
}
