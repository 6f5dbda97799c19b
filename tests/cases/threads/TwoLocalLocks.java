// Each thread captures a different lock.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class TwoLocalLocks {
  static int n; //~ race n
  public static void main(String[] x) { Object l = new Object(), k = new Object(); new Thread(() -> { synchronized (l) { n++; } }).start(); new Thread(() -> { synchronized (k) { n++; } }).start(); }
}
