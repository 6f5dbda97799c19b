// Locking down a chain is fine, and locking both down and up is not.
import java.util.*;
public class ParentAndChild {
  static final class Link {
    private Link next;
    synchronized void link(Link node) { next = node; }
    synchronized int length() { return next == null ? 1 : 1 + next.length(); }
  }
  public static final class Node { //~ lock-order
    private final Node parent;
    private final List<Node> children = new ArrayList<>();
    Node(Node parent) { this.parent = parent; }
    public synchronized Node add() { Node child = new Node(this); children.add(child); return child; }
    public synchronized int size() { int n = 1; for (Node child : children) n += child.size(); return n; }
    public synchronized int depth() { return parent == null ? 0 : 1 + parent.depth(); }
  }
}
