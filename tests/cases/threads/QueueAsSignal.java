// A result is read after the worker signals through a queue.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class QueueAsSignal {
  static int n;
  public static void main(String[] x) throws Exception { BlockingQueue<String> q = new LinkedBlockingQueue<>(); new Thread(() -> { n = 1; q.add("done"); }).start(); q.take(); System.out.println(n); }
}
