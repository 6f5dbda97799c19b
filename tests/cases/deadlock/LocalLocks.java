// Two threads take two captured locals in opposite orders.
public class LocalLocks {
  public static void main(String[] args) {
    Object x = new Object(), y = new Object();
    new Thread(() -> { synchronized (x) { synchronized (y) { } } }).start();
    new Thread(() -> { synchronized (y) { synchronized (x) { } } }).start(); //! lock-order main
  }
}
