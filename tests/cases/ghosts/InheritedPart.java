// A part's field is declared in its superclass.
//@ --strict
abstract class Meter { long count; void mark() { count++; } } //= count guarded
class RateMeter extends Meter { double rate(long seconds) { return (double) count / seconds; } }
public class InheritedPart {
  private final RateMeter meter = new RateMeter();
  public synchronized void mark() { meter.mark(); }
  public synchronized double rate(long seconds) { return meter.rate(seconds); }
}
