// Workers fill disjoint ranges of one array.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class DisjointRanges {
  static final int[] d = new int[100];
  static void fill(int lo, int hi) { for (int i = lo; i < hi; i++) d[i] = i; }
  public static void main(String[] x) throws Exception { Thread a = new Thread(() -> fill(0, 50)), b = new Thread(() -> fill(50, 100)); a.start(); b.start(); a.join(); b.join(); }
}
