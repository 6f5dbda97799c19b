// Threads started through a method reference are roots.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class StartByMethodRef {
  static int n; //~ race n
  public static void main(String[] x) throws Exception {
    List<Thread> ts = IntStream.range(0, 4).mapToObj(i -> new Thread(() -> n++)).collect(Collectors.toList());
    ts.forEach(Thread::start);
  }
}
