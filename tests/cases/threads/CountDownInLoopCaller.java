// The worker signals after each round and goes on.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class CountDownInLoopCaller {
  static int n; //= n racy|unverified //? race n
  static final CountDownLatch l = new CountDownLatch(1);
  static void round() { n++; l.countDown(); }
  public static void main(String[] x) throws Exception {
    new Thread(() -> { while (true) round(); }).start();
    l.await();
    System.out.println(n);
  }
}
