// An assignment between fields whose declared ghost arguments differ.
class Cell /*# <ghost g> */ { int value /*# guarded_by g */; } //~ guard-violation
public class DeclaredArgumentsClash {
  private final Object left = new Object(), right = new Object();
  private final Cell /*# <left> */ first = new Cell /*# <left> */();
  private final Cell /*# <right> */ second = first;
  public void first() { synchronized (left) { first.value++; } }
  public void second() { synchronized (right) { second.value++; } }
}
