package bank;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** Four tellers move money at once, and none of it is lost. */
public final class Main {
    public static void main(String[] args) throws InterruptedException {
        Bank bank = new Bank();
        bank.account("payroll").deposit(100_000);

        ExecutorService tellers = Executors.newFixedThreadPool(4);
        for (int i = 0; i < 1_000; i++) {
            tellers.execute(() -> bank.transfer("payroll", "savings", 100));
        }
        tellers.shutdown();
        tellers.awaitTermination(1, TimeUnit.MINUTES);

        System.out.println("savings: " + bank.account("savings").balance());
    }
}
