// A part kept as an Object is cast back under the lock.
//@ --strict
class State { int step; } //= step guarded
public class ThroughObject {
  private final State state = new State();
  private final Object attachment = state;
  public synchronized void advance() { state.step++; }
  public synchronized void rewind() { if (attachment instanceof State s) s.step = 0; }
}
