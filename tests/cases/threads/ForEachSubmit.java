// Tasks are submitted from a forEach.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class ForEachSubmit {
  static int n; //~ race n
  public static void main(String[] x) { var e = Executors.newFixedThreadPool(4); IntStream.range(0, 9).forEach(i -> e.submit(() -> n++)); }
}
