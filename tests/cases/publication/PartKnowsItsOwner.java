// A constructor that gives `this` only to a part of its own is still constructing.
public class PartKnowsItsOwner {
  static volatile Object last;
  private final Part part;
  private String host; //= host unverified
  private int port;
  public PartKnowsItsOwner(String host) { part = new Part(this); this.host = host; }
  public PartKnowsItsOwner(int port) { part = null; last = this; this.port = port; } //! race port
  public synchronized void move(String host, int port) { this.host = host; this.port = port; }
  static class Part { Part(Object owner) { last = owner; } }
}
