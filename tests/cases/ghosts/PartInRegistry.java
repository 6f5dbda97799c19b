// A part's constructor adds it to a static list.
import java.util.*;
import java.util.concurrent.*;
class Probe { //= samples racy|unverified //? race
  static final List<Probe> ALL = new CopyOnWriteArrayList<>();
  int samples;
  Probe() { ALL.add(this); }
}
public class PartInRegistry {
  private final Probe probe = new Probe();
  public synchronized void sample() { probe.samples++; }
  public synchronized void resetAll() { for (Probe each : Probe.ALL) each.samples = 0; }
}
