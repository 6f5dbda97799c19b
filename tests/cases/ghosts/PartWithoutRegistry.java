// A part's constructor counts instances and keeps none.
//@ --strict
import java.util.*;
import java.util.concurrent.*;
class Probe { //= samples guarded
  static final List<String> ALL = new CopyOnWriteArrayList<>();
  int samples;
  Probe(String name) { ALL.add(name); }
}
public class PartWithoutRegistry {
  private final Probe probe = new Probe("disk");
  public synchronized void sample() { probe.samples++; }
  public synchronized void resetAll() { probe.samples = 0; }
}
