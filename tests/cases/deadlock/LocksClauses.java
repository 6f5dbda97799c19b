// [METHOD] and [EXP INVOKE]: a clause binds callees and overrides, and callers are checked against it.
public class LocksClauses {
  //# lock_level high
  //# lock_level low < high
  final Object h /*# at_level high */ = new Object();
  final Object l /*# at_level low */ = new Object();
  private void takeHigh() { synchronized (h) { } }
  public void mayTakeHigh() /*# locks high */ { }
  public void takeLow() /*# locks low */ { synchronized (l) { } }
  public void viaHelper() /*# locks low */ { takeHigh(); } //! lock-order viaHelper
  public void viaClause() /*# locks low */ { mayTakeHigh(); } //! lock-order viaClause
  public void downward() /*# locks high */ { synchronized (h) { takeLow(); } }
  public void upward() { synchronized (l) { mayTakeHigh(); } } //! lock-order upward
  static class Sub extends LocksClauses {
    @Override public void takeLow() { synchronized (h) { } } //! lock-order takeLow
  }
}
