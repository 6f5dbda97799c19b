// What an override requires binds the calls that name it, and not those of its supertype.
import javax.annotation.concurrent.GuardedBy;
public class RequirementOnOverride {
  public abstract static class Condition { public abstract boolean holds(); }
  public static boolean test(Condition condition) { return condition.holds(); }
  @GuardedBy("this") private int ready; //= ready guarded this
  public final class Ready extends Condition {
    @GuardedBy("RequirementOnOverride.this") @Override public boolean holds() { return ready > 0; }
  }
  public synchronized void set() { ready++; }
}
