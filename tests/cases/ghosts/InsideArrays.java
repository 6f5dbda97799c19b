// The slots of a table are guarded by the table.
//@ --strict
class Slot { int load; } //= load guarded
public class InsideArrays {
  private final Slot[] slots = new Slot[8];
  public synchronized void open(int i) { slots[i] = new Slot(); }
  public synchronized void add(int i) { slots[i].load++; }
  public synchronized InsideArrays fork() {
    InsideArrays copy = new InsideArrays();
    synchronized (copy) { copy.slots[0] = new Slot(); }
    return copy;
  }
}
