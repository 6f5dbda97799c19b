// An inner class reaches the nodes under its outer object's lock.
//@ --strict
public class InnerCursor {
  private static class Node { int uses; Node next; } //= uses guarded
  private final Node head = new Node();
  public synchronized void push() { Node node = new Node(); node.next = head.next; head.next = node; }
  public synchronized void reset() { for (Node n = head; n != null; n = n.next) n.uses = 0; }
  public Cursor cursor() { return new Cursor(); }
  public class Cursor {
    public void touch() { synchronized (InnerCursor.this) { head.uses++; } }
  }
}
