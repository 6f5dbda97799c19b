// Requirements settle around a cycle of calls, and may name more than one lock.
public class MutualRecursion {
  private final Object left = new Object(), right = new Object();
  private int evens; //= evens guarded this.left
  private int odds; //= odds guarded this.right
  public void count(int n) { synchronized (left) { synchronized (right) { even(n); } } }
  public int evens() { synchronized (left) { return evens; } }
  public int odds() { synchronized (right) { return odds; } }
  private void even(int n) { evens++; if (n > 0) odd(n - 1); } //= even() this.left this.right
  private void odd(int n) { odds++; if (n > 0) even(n - 1); } //= odd() this.left this.right
}
