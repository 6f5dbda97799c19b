// Once a variable is reassigned, the monitor taken through it is not that of the object it names.
public class ReassignedVariable {
  private final ReassignedVariable parent;
  private int visits; //= visits guarded this
  private int marks; //= marks racy|unverified //? race marks
  public ReassignedVariable(ReassignedVariable parent) { this.parent = parent; }
  public synchronized void clear() { visits = 0; marks = 0; }
  public void visitParent() {
    ReassignedVariable node = parent;
    synchronized (node) { node.visits++; }
  }
  public void markParent() {
    ReassignedVariable node = this;
    synchronized (node) {
      node = node.parent;
      node.marks++;
    }
  }
}
