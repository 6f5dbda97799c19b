// A parallel range fills one slot per index.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class ParallelFill {
  private final double[] out = new double[99];
  public void fill() { IntStream.range(0, 99).parallel().forEach(i -> out[i] = i); }
}
