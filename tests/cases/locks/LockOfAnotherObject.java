// `a.lock` and `b.lock` are spelled alike and differ.
public class LockOfAnotherObject {
  private final Object lock = new Object();
  private long balance; //= balance guarded this.lock
  private long points;
  public void deposit(long amount) { synchronized (lock) { balance += amount; points++; } }
  public static void pay(LockOfAnotherObject from, LockOfAnotherObject to, long amount) {
    synchronized (from.lock) { from.balance -= amount; }
    synchronized (to.lock) { to.balance += amount; }
  }
  public static void reward(LockOfAnotherObject from, LockOfAnotherObject to) {
    synchronized (from.lock) {
      from.points--;
      to.points++; //! race points
    }
  }
}
