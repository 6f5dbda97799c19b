// A value is written before a volatile flag and read after it, beside twins that break one half of that.
public class VolatileFlagPublishes {
  private volatile boolean done, early, unasked;
  private Object value; //= value unverified
  private Object late, bare;
  public Object get() { if (!done) { synchronized (this) { if (!done) { value = new Object(); done = true; } } } return value; }
  public Object getLate() { if (!early) { synchronized (this) { early = true; late = new Object(); } } return late; } //! race late //? check-then-act
  public synchronized void setBare() { bare = new Object(); unasked = true; }
  public Object getBare() { return bare; } //! race bare
}
