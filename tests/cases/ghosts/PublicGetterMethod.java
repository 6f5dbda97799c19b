// A public getter hands out a part whose public method the holder calls under its lock.
//= n racy|unverified //? race
public class PublicGetterMethod {
  public static class Part { private int n; public void bump() { n++; } }
  private final Part part = new Part();
  public synchronized void bump() { part.bump(); }
  public Part part() { return part; }
}
