// A start gate orders the starter's writes before the workers' reads.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class StartGate {
  static int a; //= a thread-local|read-shared|unverified
  public static void main(String[] x) throws Exception {
    CountDownLatch l = new CountDownLatch(1);
    new Thread(() -> { try { l.await(); } catch (InterruptedException e) { return; } System.out.println(a); }).start();
    a = 1; l.countDown();
  }
}
