// Each holder gets a fresh part from a factory.
//@ --strict
class Stats { //= hits guarded
  private static final Stats EMPTY = new Stats();
  int hits;
  static Stats create() { return new Stats(); }
}
public class Factory {
  private final Stats stats = Stats.create();
  public synchronized void hit() { stats.hits++; }
  public synchronized int hits() { return stats.hits; }
}
