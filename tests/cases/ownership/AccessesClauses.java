// [METHOD] and [EXP INVOKE]: `accesses` moves the need for a root owner's lock to the caller.
class Purse /*# <owner o> */ { int coins; }
public class AccessesClauses {
  private final Purse /*# <self> */ mine = new Purse();
  private final Purse /*# <this> */ yours = new Purse();
  static void move(Purse from, Purse to) /*# accesses from, to */ { from.coins--; to.coins++; }
  public synchronized void both() { synchronized (mine) { move(mine, yours); } }
  public synchronized void one() { move(mine, yours); } //! guard-violation move
  public synchronized void withLocal() { Purse /*# <thisThread> */ spare = new Purse(); move(spare, yours); }
  void unknown() /*# accesses nothing */ { } //! invalid-annotation
}
