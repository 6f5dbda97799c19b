// An object whose only lock is for a choice made on demand, and whose work takes none, has one user at a time.
public class LockOnlyForSetUp {
  private final Object lock = new Object();
  private Runnable engine; //= engine unverified
  private boolean isBegun;
  private void choose() { synchronized (lock) { if (engine == null) engine = System::gc; } }
  public void begin() { choose(); isBegun = true; }
  public void end() { engine.run(); isBegun = false; }
}
