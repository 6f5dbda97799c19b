// A subclass's method reaches the inherited field without the holder's lock.
abstract class Meter { long count; void mark() { count++; } } //= count racy //~ race
class RateMeter extends Meter { double rate(long seconds) { return (double) count / seconds; } }
public class InheritedPartUnlocked {
  private final RateMeter meter = new RateMeter();
  public synchronized void mark() { meter.mark(); }
  public double rate(long seconds) { return meter.rate(seconds); }
}
