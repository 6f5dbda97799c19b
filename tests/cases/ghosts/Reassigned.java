// A buffer is swapped for a spare one, and both stay under the lock.
//@ --strict
class Buffer { int size; } //= size guarded
public class Reassigned {
  private final Object fill = new Object(), drain = new Object();
  private Buffer front = new Buffer(), back = new Buffer();
  public void put() { synchronized (fill) { front.size++; } }
  public void take() { synchronized (fill) { back.size--; } }
  public void flip() {
    synchronized (fill) { synchronized (drain) { Buffer old = back; back = front; front = old; } }
  }
}
