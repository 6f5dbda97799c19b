// A loop starts many threads and only the last is joined.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class OnlyLastJoined {
  static int n = 1; //= n racy|unverified //? race n
  public static void main(String[] x) throws Exception {
    Thread t = null;
    for (int i = 0; i < 3; i++) { t = new Thread(() -> System.out.println(n)); t.start(); }
    t.join();
    n = 2;
  }
}
