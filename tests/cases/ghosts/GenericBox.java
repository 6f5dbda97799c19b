// A project's own generic class carries the ghost argument.
//@ --strict
class Box<T> {
  private final T value;
  Box(T value) { this.value = value; }
  T get() { return value; }
}
class Score { int points; } //= points guarded
public class GenericBox {
  private final Box<Score> box = new Box<>(new Score());
  public synchronized void win() { box.get().points++; }
  public synchronized void reset() { box.get().points = 0; }
  public synchronized int points() { return box.get().points; }
}
