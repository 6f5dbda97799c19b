// A private method picks one of two parts, and its callers hold the lock.
//@ --strict
class Lane { int waiting; } //= waiting guarded
public class ReturnedByHelper {
  private final Object slowLock = new Object();
  private final Lane fast = new Lane(), slow = new Lane();
  private Lane lane(boolean urgent) { return urgent ? fast : slow; }
  public synchronized void enter(boolean urgent) { lane(urgent).waiting++; }
  public void clearSlow() { synchronized (this) { slow.waiting = 0; } }
}
