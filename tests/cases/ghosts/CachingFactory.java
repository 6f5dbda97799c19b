// A factory hands every holder the same part.
class Stats { //= hits racy|unverified //? race
  private static final Stats EMPTY = new Stats();
  int hits;
  static Stats create() { return EMPTY; }
}
public class CachingFactory {
  private final Stats stats = Stats.create();
  public synchronized void hit() { stats.hits++; }
  public synchronized int hits() { return stats.hits; }
}
