// A method that nothing calls, and that is there for tests, is not blamed.
public class TestHooks {
  private int size; //= size guarded this
  private int head; //= head unverified
  private int tail;
  public synchronized void add() { size++; head = next(head); tail = wrap(previous(tail)); }
  // Visible for testing
  void setSize(int size) { this.size = size; }
  void checkInvariants() { if (!isSound()) throw new AssertionError(); }
  private boolean isSound() { return head >= 0; }
  void rewind() { tail = 0; } //! race tail
  int next(int at) { return at + 1; }
  int previous(int at) { return at - 1; }
  int wrap(int at) { return at & 15; }
}
