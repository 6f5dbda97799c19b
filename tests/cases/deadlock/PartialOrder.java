// [PARTIAL ORDER] and [EXP SYNC]: levels are transitive, and two that are not ordered do not nest.
public class PartialOrder {
  //# lock_level top
  //# lock_level left < top
  //# lock_level right < top
  //# lock_level bottom < left
  //# lock_level above > top
  private final Object t /*# at_level top */ = new Object(), u /*# at_level above */ = new Object();
  private final Object l /*# at_level left */ = new Object();
  private final Object l2 /*# at_level left */ = new Object();
  private final Object r /*# at_level right */ = new Object();
  private final Object b /*# at_level bottom */ = new Object();
  private final Object n /*# at_level nowhere */ = new Object(); //! invalid-annotation
  public void skipping() { synchronized (t) { synchronized (b) { } } }
  public void again() { synchronized (t) { synchronized (l) { synchronized (t) { } } } }
  public void sideways() { synchronized (l) { synchronized (r) { } } } //! lock-order sideways
  public void level() { synchronized (l) { synchronized (l2) { } } } //! lock-order level
}
