// A lock that is only set once, only cleared, or replaced under an outer lock is one object while it is held.
public class LockNeverReplaced {
  private Object once; //? race once
  private Object cleared = new Object(); //? race cleared
  private Object renewed = new Object(); //? race renewed
  public synchronized void connect(Object to) { if (once != null) throw new IllegalStateException(); once = to; }
  public void close() { cleared = null; }
  public synchronized void renew() { if (renewed != null) renewed = new Object(); }
  private Object pinned = new Object();
  public synchronized void repin() { pinned = new Object(); }
  public synchronized void usePinned() { synchronized (pinned) { System.gc(); } }
  public void use() {
    synchronized (once) { System.gc(); }
    synchronized (cleared) { System.gc(); }
    synchronized (renewed) { System.gc(); } //! unstable-lock use
  }
}
