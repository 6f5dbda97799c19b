// Getting one future says nothing of another.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class WrongFuture {
  static int a, b; //~ race b
  public static void main(String[] x) throws Exception {
    ExecutorService e = Executors.newCachedThreadPool();
    Future<?> f = e.submit(() -> { a = 1; }); Future<?> g = e.submit(() -> { b = 1; });
    f.get(); System.out.println(a + b);
  }
}
