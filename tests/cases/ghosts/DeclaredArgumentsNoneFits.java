// No argument for a declared ghost parameter suits both uses.
class Cell /*# <ghost g> */ { int value /*# guarded_by g */; } //~ guard-violation
public class DeclaredArgumentsNoneFits {
  private final Object left = new Object(), right = new Object();
  private final Cell first = new Cell(), second = new Cell();
  public void first() { synchronized (left) { first.value++; } }
  public void second() { synchronized (right) { second.value++; first.value--; } }
}
