// One helper is given two locks both ways round, and another always the same way.
public class SwappedArguments { //~ lock-order
  private static final Object A = new Object(), B = new Object(), C = new Object(), D = new Object();
  private static void both(Object first, Object second) { synchronized (first) { synchronized (second) { } } }
  private static void ordered(Object first, Object second) { synchronized (first) { synchronized (second) { } } }
  public void ab() { both(A, B); }
  public void ba() { both(B, A); }
  public void cd() { ordered(C, D); }
  public void cdAgain() { ordered(C, D); }
}
