// [EXP TREE ASSIGN] and [EXP SYNC CHILD]: a node is linked only while it has no parent.
public class TreeWrites {
  /*# tree */ private TreeWrites left;
  /*# tree */ private TreeWrites right;
  public synchronized void grow() { left = new TreeWrites(); }
  public synchronized void prune() { left = null; }
  public synchronized void move() { final TreeWrites x = left; left = null; right = x; }
  public synchronized void share() { right = left; } //! lock-order share
  public synchronized void graft(TreeWrites any) { left = any; } //! lock-order graft
  public synchronized void loop() { left = this; } //! lock-order loop
  public synchronized int size() { final TreeWrites x = left; return x == null ? 1 : 1 + x.size(); }
  public synchronized void stranger(TreeWrites any) { synchronized (any) { } } //! lock-order stranger
}
