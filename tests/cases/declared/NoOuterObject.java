// A static nested class can name the static locks around it, but no lock of an outer object.
public class NoOuterObject {
  private static final Object ALL = new Object();
  private final Object mu = new Object();
  private static final class Node {
    @GuardedBy("mu") int weight; //! invalid-annotation weight
    @GuardedBy("ALL") int count;
  }
  private final Node node = new Node();
  public void grow() {
    synchronized (mu) { node.weight++; }
    synchronized (ALL) { node.count++; }
  }
}
