// A caller holds a lock other than the method's ghost argument.
class Cell /*# <ghost g> */ { int value /*# guarded_by g */; }
public class DeclaredMethodGhostMissed {
  private final Object lock = new Object();
  private final Cell /*# <lock> */ cell = new Cell /*# <lock> */();
  private static /*# <ghost l> */ void clear(Cell /*# <l> */ cell) /*# requires l */ { cell.value = 0; }
  public void clear() { synchronized (this) { clear(cell); } } //! guard-violation
}
