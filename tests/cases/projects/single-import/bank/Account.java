// A race made in one file on the field of another, reached by a single-type import.
package bank;
public class Account {
  public long balance;
  public long fees; //= fees guarded this
  public synchronized void deposit(long amount) { balance += amount; fees++; }
  public synchronized long net() { return balance - fees; }
}
