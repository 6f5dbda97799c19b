// A part is given to an outside listener.
import java.util.*;
import java.util.function.*;
//= n racy|unverified //? race
public class PublicListener {
  public static class Part { private int n; public void bump() { n++; } }
  private final Part part = new Part();
  public synchronized void bump() { part.bump(); }
  public void visit(Consumer<Part> visitor) { visitor.accept(part); }
}
