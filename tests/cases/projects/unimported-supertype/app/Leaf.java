// A guard names a distant supertype that its file has no need to import.
package app;
import base.Middle;
public class Leaf extends Middle {
  @GuardedBy("Root.this.lock") private int last;
  public void set(int n) { synchronized (lock) { last = n; } }
  public int get() { return last; } //! guard-violation last
}
