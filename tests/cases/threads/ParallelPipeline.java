// parallel() anywhere in a pipeline makes all of it concurrent, and its workers do not hold the caller's lock.
import java.util.stream.IntStream;
public class ParallelPipeline {
  private int tested; //~ race tested
  private int factor = 3; //= factor read-shared
  private int serial; //= serial guarded this
  public synchronized long multiples(int n) {
    return IntStream.range(0, n).filter(i -> tested++ >= 0 && i % factor == 0).parallel().count();
  }
  public synchronized void oneByOne(int n) { IntStream.range(0, n).forEach(i -> serial += i); }
}
