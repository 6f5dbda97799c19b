package bank;

import java.util.HashMap;
import java.util.Map;

/** Accounts by their owners' names. */
public final class Bank {
    private final Map<String, Account> accounts = new HashMap<>();

    /** The owner's account, opened if there is none yet. */
    public synchronized Account account(String owner) {
        return accounts.computeIfAbsent(owner, Account::new);
    }

    public boolean transfer(String from, String to, long cents) {
        if (!account(from).withdraw(cents)) {
            return false;
        }
        account(to).deposit(cents);
        return true;
    }
}
