// One static helper serves objects under two different locks.
//@ --strict
class Gauge { long total; } //= total guarded
public class StaticHelper {
  private final Object in = new Object(), out = new Object();
  private final Gauge received = new Gauge(), sent = new Gauge();
  private static void add(Gauge gauge, int bytes) { gauge.total += bytes; }
  public void received(int bytes) { synchronized (in) { add(received, bytes); } }
  public void sent(int bytes) { synchronized (out) { add(sent, bytes); } }
  public void resent(int bytes) { synchronized (out) { add(sent, bytes); } }
}
