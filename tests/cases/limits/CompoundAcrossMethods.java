// A stale value is followed within one method and its direct callees, and not through a field.
public class CompoundAcrossMethods {
  private int balance, seen;
  public synchronized void look() { seen = balance; }
  public synchronized void commit(int n) { balance = seen - n; } //- check-then-act commit
  public void withdraw(int n) { look(); commit(n); }
}
