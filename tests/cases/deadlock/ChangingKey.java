// A key that can change puts two objects in no order.
public class ChangingKey { //~ lock-order richerFirst //? race
  private int balance;
  public synchronized void add(int n) { balance += n; }
  public synchronized int balance() { return balance; }
  public static void richerFirst(ChangingKey a, ChangingKey b) {
    ChangingKey first = a.balance() > b.balance() ? a : b, second = first == a ? b : a;
    synchronized (first) { synchronized (second) { } }
  }
}
