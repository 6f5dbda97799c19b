// Another holder's part is changed under this holder's lock.
class Ledger { long balance; } //= balance racy //~ race
public class PeerUnderOurLock {
  private final Ledger ledger = new Ledger();
  public synchronized void deposit(long n) { ledger.balance += n; }
  public void pay(PeerUnderOurLock to, long n) {
    synchronized (this) { ledger.balance -= n; }
    synchronized (this) { to.ledger.balance += n; }
  }
}
