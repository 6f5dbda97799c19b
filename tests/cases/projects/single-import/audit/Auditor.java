package audit;
import bank.Account;
public class Auditor {
  public long fees(Account account) { synchronized (account) { return account.fees; } }
  public long balance(Account account) { return account.balance; } //! race bank.Account.balance
}
