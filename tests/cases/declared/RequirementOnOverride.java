// An override that requires more is reported once, and not at each call of its supertype's method.
import javax.annotation.concurrent.GuardedBy;
public class RequirementOnOverride {
  public abstract static class Condition { public abstract boolean holds(); }
  public static boolean test(Condition condition) { return condition.holds(); }
  @GuardedBy("this") private int ready; //= ready guarded this
  public final class Ready extends Condition {
    @GuardedBy("RequirementOnOverride.this") @Override public boolean holds() { return ready > 0; } //! guard-violation holds
  }
  public synchronized void set() { ready++; }
}
