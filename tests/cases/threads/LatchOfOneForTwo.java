// A latch of one opens when the first of two workers is done.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class LatchOfOneForTwo {
  static int a, b; //= b racy|unverified //? race a|b
  public static void main(String[] x) throws Exception {
    CountDownLatch l = new CountDownLatch(1);
    new Thread(() -> { a = 1; l.countDown(); }).start();
    new Thread(() -> { b = 1; l.countDown(); }).start();
    l.await();
    System.out.println(a + b);
  }
}
