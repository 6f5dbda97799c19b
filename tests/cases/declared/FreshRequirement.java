// A requirement binds a call on a fresh object too: these would throw.
public class FreshRequirement {
  @GuardedBy("this") void wake() { notifyAll(); }
  public static void start() {
    new FreshRequirement().wake(); //! guard-violation wake
    FreshRequirement r = new FreshRequirement();
    r.wake(); //! guard-violation wake
  }
}
