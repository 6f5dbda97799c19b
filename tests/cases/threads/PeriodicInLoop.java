// One periodic task is scheduled several times.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class PeriodicInLoop {
  static int n; //~ race n
  public static void main(String[] x) { var s = Executors.newScheduledThreadPool(4); for (int i = 0; i < 4; i++) s.scheduleAtFixedRate(() -> n++, 1, 1, TimeUnit.SECONDS); }
}
