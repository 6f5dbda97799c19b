// An uncalled method is anyone's to call, unless it is private or only there for tests.
import com.google.common.annotations.VisibleForTesting;
public class NeverCalled {
  private int unused; //= unused guarded this
  private int tested; //= tested guarded this
  private int exposed, inherited;
  public synchronized void bump() { unused++; tested++; exposed++; inherited++; }
  public synchronized void clear() { unused = tested = exposed = inherited = 0; }
  private int leftOver() { return unused; }
  @VisibleForTesting int tested() { return tested; }
  int exposed() { return exposed; } //! race exposed
  protected int inherited() { return inherited; } //! race inherited
}
