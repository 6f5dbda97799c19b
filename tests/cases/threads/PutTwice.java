// One message is queued twice for two consumers.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class PutTwice {
  static class M { int v; } //= v racy|unverified //? race v
  public static void main(String[] x) throws Exception {
    BlockingQueue<M> q = new LinkedBlockingQueue<>();
    for (int i = 0; i < 2; i++) new Thread(() -> { try { q.take().v++; } catch (InterruptedException e) {} }).start();
    M m = new M(); q.put(m); q.put(m);
  }
}
