// A private method may return a part that another lock guards.
class Lane { int waiting; } //= waiting racy //~ race
public class ReturnedUnderOtherLock {
  private final Object slowLock = new Object();
  private final Lane fast = new Lane(), slow = new Lane();
  private Lane lane(boolean urgent) { return urgent ? fast : slow; }
  public synchronized void enter(boolean urgent) { lane(urgent).waiting++; }
  public void clearSlow() { synchronized (slowLock) { slow.waiting = 0; } }
}
