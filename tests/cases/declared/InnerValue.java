// The value of a final field is guarded although its outer class takes locks.
public class InnerValue {
  class Box { Object item; }
  @GuardedBy("itself") private final Box box = new Box();
  public void put(Object o) {
    synchronized (box) { box.item = o; }
  }
  public void clear() {
    box.item = null; //! guard-violation box //? race item
  }
}
