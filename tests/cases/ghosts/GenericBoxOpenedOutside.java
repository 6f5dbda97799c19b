// What a generic class returns is used without the lock.
class Box<T> {
  private final T value;
  Box(T value) { this.value = value; }
  T get() { return value; }
}
class Score { int points; } //= points racy //~ race
public class GenericBoxOpenedOutside {
  private final Box<Score> box = new Box<>(new Score());
  public synchronized void win() { box.get().points++; }
  public synchronized void reset() { box.get().points = 0; }
  public int points() { return box.get().points; }
}
