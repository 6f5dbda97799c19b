// A method declares the lock of its argument as a ghost parameter.
//@ --strict
class Cell /*# <ghost g> */ { int value /*# guarded_by g */; }
public class DeclaredMethodGhost {
  private final Object lock = new Object();
  private final Cell /*# <lock> */ cell = new Cell /*# <lock> */();
  private static /*# <ghost l> */ void clear(Cell /*# <l> */ cell) /*# requires l */ { cell.value = 0; }
  public void clear() { synchronized (lock) { clear(cell); } }
}
