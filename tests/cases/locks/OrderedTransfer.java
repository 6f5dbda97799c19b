// Two accounts are locked in order of their ids.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class OrderedTransfer {
  static class A { final int id; long bal; A(int i) { id = i; } synchronized long get() { return bal; } }
  public void move(A a, A b) { A f = a.id < b.id ? a : b, s = a.id < b.id ? b : a; synchronized (f) { synchronized (s) { a.bal--; b.bal++; } } }
}
