// An assignment between fields with the same declared ghost argument.
//@ --strict
class Cell /*# <ghost g> */ { int value /*# guarded_by g */; }
public class DeclaredArgumentsAgree {
  private final Object left = new Object(), right = new Object();
  private final Cell /*# <left> */ first = new Cell /*# <left> */();
  private final Cell /*# <left> */ second = first;
  public void first() { synchronized (left) { first.value++; } }
  public void second() { synchronized (left) { second.value++; } }
}
