// A public getter hands out a part with a public field.
class Part { public int n; } //= n racy|unverified //? race
public class PublicGetter {
  public static class Open extends Part {}
  private final Open part = new Open();
  public synchronized void bump() { part.n++; }
  public Open part() { return part; }
}
