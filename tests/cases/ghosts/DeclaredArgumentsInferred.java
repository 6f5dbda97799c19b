// A class declares its ghost parameter, and each use's argument is inferred.
//@ --strict
class Cell /*# <ghost g> */ { int value /*# guarded_by g */; }
public class DeclaredArgumentsInferred {
  private final Object left = new Object(), right = new Object();
  private final Cell first = new Cell(), second = new Cell();
  public void first() { synchronized (left) { first.value++; } }
  public void second() { synchronized (right) { second.value++; } }
}
