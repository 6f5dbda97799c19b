// A buffer moves to a field that another lock guards, and stays in the first.
class Buffer { int size; } //= size racy //~ race
public class ReassignedAcrossLocks {
  private final Object fill = new Object(), drain = new Object();
  private Buffer front = new Buffer(), back = new Buffer();
  public void put() { synchronized (fill) { front.size++; } }
  public void take() { synchronized (drain) { back.size--; } }
  public void flip() {
    synchronized (fill) { synchronized (drain) { back = front; } }
  }
}
