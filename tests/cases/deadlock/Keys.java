// Two of a kind are safe in the order of a key that never changes.
public class Keys {
  public static final class Account implements Comparable<Account> {
    final long id;
    int balance;
    Account(long id) { this.id = id; }
    public int compareTo(Account other) { return Long.compare(id, other.id); }
  }
  private static final Object TIE = new Object();
  private final Account[] accounts = new Account[8];
  public void byId(Account a, Account b) {
    Account first = a.id < b.id ? a : b, second = first == a ? b : a;
    synchronized (first) { synchronized (second) { a.balance--; b.balance++; } }
  }
  public void byComparison(Account a, Account b) {
    if (a.compareTo(b) < 0) synchronized (a) { synchronized (b) { } }
    else synchronized (b) { synchronized (a) { } }
  }
  public void byHash(Account a, Account b) {
    int x = System.identityHashCode(a), y = System.identityHashCode(b);
    if (x < y) synchronized (a) { synchronized (b) { } }
    else if (x > y) synchronized (b) { synchronized (a) { } }
    else synchronized (TIE) { synchronized (a) { synchronized (b) { } } }
  }
  public void byIndex(int i, int j) { synchronized (accounts[Math.min(i, j)]) { synchronized (accounts[Math.max(i, j)]) { } } }
  public void byNothing(int i, int j) { synchronized (accounts[i]) { synchronized (accounts[j]) { } } } //! lock-order byNothing
  public void notEqual(Account a, Account b) { if (a != b) synchronized (a) { synchronized (b) { } } } //! lock-order notEqual
}
