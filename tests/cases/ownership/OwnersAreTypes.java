// [EXP ASSIGN]: an object keeps its owner, and a local's owner is inferred.
class Cell /*# <owner o> */ { int v; }
class Slot /*# <owner o> */ { int w; }
public class OwnersAreTypes {
  private final Object a = new Object(), b = new Object();
  private final Cell /*# <a> */ first = new Cell();
  private final Cell /*# <b> */ second = new Cell();
  private final Slot /*# <a> */ left = new Slot();
  private final Slot /*# <b> */ right = new Slot();
  private volatile Slot /*# <b> */ chosen;
  private final Cell /*# <nobody> */ lost = new Cell(); //! invalid-annotation
  public int inferred() { Cell c = first; synchronized (a) { return c.v; } }
  public int inferredWrong() { Cell c = second; synchronized (a) { return c.v; } } //! guard-violation v
  public int chosen() { synchronized (b) { return chosen.w; } }
  public void same() { chosen = right; }
  public void other() { chosen = left; } //! guard-violation
}
