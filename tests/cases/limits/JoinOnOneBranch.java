// Known miss. The join is on one branch only.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class JoinOnOneBranch {
  static int n; //- race n
  public static void main(String[] x) throws Exception {
    Thread t = new Thread(() -> n++);
    t.start();
    if (x.length > 0) { t.join(); }
    System.out.println(n);
  }
}
