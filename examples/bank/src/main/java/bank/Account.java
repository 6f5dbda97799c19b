package bank;

/** A balance in cents that any thread may use. */
public final class Account {
    private final String owner;
    private final Object lock = new Object();
    private long balance;

    public Account(String owner) {
        this.owner = owner;
    }

    public String owner() {
        return owner;
    }

    public void deposit(long cents) {
        synchronized (lock) {
            apply(cents);
        }
    }

    /** Takes the money if there is enough, and says whether it did. */
    public boolean withdraw(long cents) {
        synchronized (lock) {
            if (balance < cents) {
                return false;
            }
            apply(-cents);
            return true;
        }
    }

    public long balance() {
        synchronized (lock) {
            return balance;
        }
    }

    private void apply(long cents) {
        balance += cents;
    }
}
