// The finding is at the call that lacks the lock, however deep the access lies.
public class UnlockedCallOfAChain {
  private final Object lock = new Object();
  private int used;
  public void put() { synchronized (lock) { insert(); } }
  public void putTwo() { synchronized (lock) { insert(); insert(); } }
  public int used() { synchronized (lock) { return used; } }
  public void putQuickly() { insert(); } //! race used
  private void insert() { reserve(); }
  private void reserve() { account(1); }
  private void account(int n) { used += n; }
}
