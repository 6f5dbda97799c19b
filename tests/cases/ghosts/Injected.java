// An injected part may be a singleton of two holders.
class Part { int n; } //= n racy|unverified //? race
public class Injected {
  @javax.inject.Inject private Part part;
  public synchronized void bump() { part.n++; }
}
