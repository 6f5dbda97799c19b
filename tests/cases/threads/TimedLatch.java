// A wait on a latch that may time out proves nothing.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class TimedLatch {
  static int n; //= n racy|unverified //? race n
  public static void main(String[] x) throws Exception {
    CountDownLatch l = new CountDownLatch(1);
    new Thread(() -> { n = 1; l.countDown(); }).start();
    if (!l.await(1, TimeUnit.SECONDS)) System.out.println("late, got to " + n);
  }
}
