// A copy of a table shares its slots, under another lock.
class Slot { int load; } //= load racy|unverified //? race
public class ArraySharedByCopy {
  private final Slot[] slots = new Slot[8];
  public synchronized void open(int i) { slots[i] = new Slot(); }
  public synchronized void add(int i) { slots[i].load++; }
  public synchronized ArraySharedByCopy fork() {
    ArraySharedByCopy copy = new ArraySharedByCopy();
    synchronized (copy) { System.arraycopy(slots, 0, copy.slots, 0, slots.length); }
    return copy;
  }
}
