// An inner class locks itself instead of its outer object.
public class InnerCursorOwnLock {
  private static class Node { int uses; Node next; } //= uses racy //~ race
  private final Node head = new Node();
  public synchronized void push() { Node node = new Node(); node.next = head.next; head.next = node; }
  public synchronized void reset() { for (Node n = head; n != null; n = n.next) n.uses = 0; }
  public Cursor cursor() { return new Cursor(); }
  public class Cursor {
    public void touch() { synchronized (this) { head.uses++; } }
  }
}
