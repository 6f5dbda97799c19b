// Known miss. Threads move money between accounts of one array.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class BankArray {
  static class A { long bal; } //- race bal
  public static void main(String[] x) { A[] as = { new A(), new A() }; for (int i = 0; i < 2; i++) new Thread(() -> { as[0].bal--; as[1].bal++; }).start(); }
}
