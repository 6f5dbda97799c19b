// A public field lets anyone give two holders one part.
//= n racy|unverified //? race
public class PublicField {
  public static class Part { int n; }
  public volatile Part part = new Part();
  public synchronized void bump() { part.n++; }
}
