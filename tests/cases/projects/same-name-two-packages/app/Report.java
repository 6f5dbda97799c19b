package app;
import fast.Counter;
import safe.*;
public class Report {
  public int local(Counter counter) { return counter.value; }
  public int shared(safe.Counter counter) { return counter.value; } //! race safe.Counter.value
}
