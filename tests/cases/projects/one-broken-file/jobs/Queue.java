// A file that does not parse costs the proofs it may touch, and no others.
package jobs;
public class Queue {
  int waiting; //= waiting unverified
  private int served; //= served guarded this
  private int dropped;
  public synchronized void serve() { waiting--; served++; dropped = 0; }
  public synchronized void drop() { waiting--; dropped++; }
  public int dropped() { return dropped; } //! race dropped
}
