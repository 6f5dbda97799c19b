// A promise on an interface binds the classes that implement it, and no others.
import net.jcip.annotations.ThreadSafe;
public class PromisedBySupertype {
  @ThreadSafe public interface Sequence { long next(); }
  public abstract static class Base implements Sequence {}
  public static class Careless extends Base {
    private long careless; //~ race careless
    @Override public long next() { return careless++; }
  }
  public static class Careful extends Base {
    private long careful; //= careful guarded this
    @Override public synchronized long next() { return careful++; }
  }
  public static class Unrelated {
    private long unrelated; //= unrelated unverified
    public long next() { return unrelated++; }
  }
}
