// When most accesses hold one lock, each of the rest is blamed where it stands, however many they are.
public class MajorityLock {
  private int level;
  public synchronized void up() { level++; }
  public synchronized void down() { level--; }
  public synchronized void fill() { level = 100; }
  public synchronized void empty() { level = 0; }
  public synchronized void halve() { level /= 2; }
  public boolean isEmpty() { return level == 0; } //! race level
  public boolean isFull() { return level == 100; } //! race level
  public int level() { return level; } //! race level
  public void leak() { level--; } //! race level
}
