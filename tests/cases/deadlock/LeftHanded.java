// One diner takes the forks the other way round, which breaks the ring.
public class LeftHanded {
  static final class Diner implements Runnable {
    private final Object left, right;
    Diner(Object left, Object right) { this.left = left; this.right = right; }
    public void run() { synchronized (left) { synchronized (right) { } } }
  }
  public static void main(String[] args) {
    Object[] forks = new Object[5];
    for (int i = 0; i < 5; i++) forks[i] = new Object();
    for (int i = 0; i < 5; i++) {
      Object a = forks[i], b = forks[(i + 1) % 5];
      new Thread(i == 4 ? new Diner(b, a) : new Diner(a, b)).start();
    }
  }
}
