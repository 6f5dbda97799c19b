// A record carries a part to code that holds the lock.
//@ --strict
class Account { int logins; } //= logins guarded
record Found(String name, Account account) {}
public class ThroughRecord {
  private final Account root = new Account();
  private synchronized Found find(String name) { return new Found(name, root); }
  public synchronized void reset() { root.logins = 0; }
  public synchronized void login(String name) { find(name).account().logins++; }
}
