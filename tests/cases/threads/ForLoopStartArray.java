// Array of threads from lambdas, joined in a loop.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class ForLoopStartArray {
  static int n; //~ race n
  public static void main(String[] x) throws Exception { List<Thread> ts = new ArrayList<>(); for (int i = 0; i < 4; i++) ts.add(new Thread(() -> n++)); for (Thread t : ts) t.start(); for (Thread t : ts) t.join(); }
}
