// One of a static helper's callers takes no lock.
class Gauge { long total; } //= total racy //~ race
public class StaticHelperUnlocked {
  private final Object in = new Object(), out = new Object();
  private final Gauge received = new Gauge(), sent = new Gauge();
  private static void add(Gauge gauge, int bytes) { gauge.total += bytes; }
  public void received(int bytes) { synchronized (in) { add(received, bytes); } }
  public void sent(int bytes) { synchronized (out) { add(sent, bytes); } }
  public void resent(int bytes) { add(sent, bytes); }
}
