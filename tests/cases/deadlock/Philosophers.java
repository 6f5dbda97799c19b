// Each takes a fork and then the next, all the way round the table.
public class Philosophers { //~ lock-order
  static final class Diner implements Runnable {
    private final Object left, right;
    Diner(Object left, Object right) { this.left = left; this.right = right; }
    public void run() { synchronized (left) { synchronized (right) { } } }
  }
  public static void main(String[] args) {
    Object[] forks = new Object[5];
    for (int i = 0; i < 5; i++) forks[i] = new Object();
    for (int i = 0; i < 5; i++) new Thread(new Diner(forks[i], forks[(i + 1) % 5])).start();
  }
}
