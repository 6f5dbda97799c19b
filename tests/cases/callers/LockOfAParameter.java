// A static helper can require the lock of one of its arguments.
public class LockOfAParameter {
  private int hits; //= hits guarded this
  private int misses;
  private static void hit(LockOfAParameter cache) { cache.hits++; }
  private static void miss(LockOfAParameter cache) { cache.misses++; }
  public synchronized void record(boolean found) { if (found) hit(this); else miss(this); }
  public synchronized int total() { return hits + misses; }
  public synchronized void forward(LockOfAParameter next) { miss(next); } //! race misses
}
