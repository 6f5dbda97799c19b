// Only one of two threads is joined.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class JoinOnlyOne {
  static int a; //? race a
  static int b; //~ race b
  public static void main(String[] x) throws Exception {
    Thread t = new Thread(() -> a++), u = new Thread(() -> b++); t.start(); u.start(); t.join(); System.out.println(a + b);
  }
}
