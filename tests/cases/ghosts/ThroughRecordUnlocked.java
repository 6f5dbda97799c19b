// A record carries a part out of the lock.
class Account { int logins; } //= logins racy //~ race
record Found(String name, Account account) {}
public class ThroughRecordUnlocked {
  private final Account root = new Account();
  private synchronized Found find(String name) { return new Found(name, root); }
  public synchronized void reset() { root.logins = 0; }
  public void login(String name) { find(name).account().logins++; }
}
