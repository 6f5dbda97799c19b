// Another holder's part is changed under that holder's lock.
//@ --strict
class Ledger { long balance; } //= balance guarded
public class PeerUnderItsLock {
  private final Ledger ledger = new Ledger();
  public synchronized void deposit(long n) { ledger.balance += n; }
  public void pay(PeerUnderItsLock to, long n) {
    synchronized (this) { ledger.balance -= n; }
    synchronized (to) { to.ledger.balance += n; }
  }
}
