// Subclasses in other packages inherit the lock and its discipline, unless they hide the lock.
package core;
public abstract class Service {
  protected final Object lock = new Object();
  protected int starts; //= starts guarded this.lock
  protected int stops;
  public int running() { synchronized (lock) { return starts - stops; } }
  public void reset() { synchronized (lock) { starts = 0; stops = 0; } }
}
