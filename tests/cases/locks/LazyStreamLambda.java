// A stream's lambda is run after the lock is gone.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class LazyStreamLambda {
  private int n; //= n racy|unverified //? race n
  public synchronized void inc() { n++; }
  public synchronized Stream<Integer> f(List<Integer> l) { return l.stream().map(i -> i + n); }
}
