// [ROOTOWNER FINAL TRANSITIVE]: an object is guarded by the lock at the root of its chain of owners.
class Node /*# <owner o> */ { int value; Node /*# <o> */ next; }
class Chain /*# <owner o> */ {
  private Node /*# <this> */ head;
  void push(int v) /*# accesses this */ { Node /*# <this> */ n = new Node(); n.value = v; n.next = head; head = n; }
  int second() /*# accesses this */ { Node n = head; return n.next.value; }
  int careless() { return head.value; } //~ guard-violation
}
public class RootOwners {
  private final Object lock = new Object();
  private final Chain /*# <lock> */ byLock = new Chain();
  private final Chain /*# <this> */ byThis = new Chain();
  private final Chain /*# <self> */ byItself = new Chain();
  public void a() { synchronized (lock) { byLock.push(1); } }
  public synchronized int b() { return byThis.second(); }
  public void c() { synchronized (byItself) { byItself.push(1); } }
  public void ownMonitor() { synchronized (byLock) { byLock.push(1); } } //! guard-violation push
  public synchronized void wrongRoot() { byItself.push(1); } //! guard-violation push
  public int d() { return byLock.careless(); } //? guard-violation
}
