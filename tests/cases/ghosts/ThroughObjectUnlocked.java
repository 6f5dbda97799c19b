// A part kept as an Object is cast back without the lock.
class State { int step; } //= step racy //~ race
public class ThroughObjectUnlocked {
  private final State state = new State();
  private final Object attachment = state;
  public synchronized void advance() { state.step++; }
  public void rewind() { if (attachment instanceof State s) s.step = 0; }
}
