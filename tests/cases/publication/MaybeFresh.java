// A variable that is new on only one path may hold a shared object.
public class MaybeFresh {
  private static final MaybeFresh SHARED = new MaybeFresh();
  private int size; //= size guarded this
  private int uses;
  public synchronized void use() { size++; uses++; }
  public synchronized int load() { return size + uses; }
  public static MaybeFresh sized(boolean large) {
    MaybeFresh made = new MaybeFresh();
    made.size = large ? 1024 : 16;
    return made;
  }
  public static MaybeFresh obtain(boolean exclusive) {
    MaybeFresh chosen = exclusive ? new MaybeFresh() : SHARED;
    chosen.uses = 0; //! race uses
    return chosen;
  }
}
