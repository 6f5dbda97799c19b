// A helper that the constructor calls is part of the construction, although it passes `this` to unknown code.
import org.example.Nodes;
public class HelperLetsThisGo {
  private int groups; //= groups unverified
  private int depth;
  public HelperLetsThisGo() { compile(); }
  private void compile() { Nodes.attach(this); groups = 1; depth = 1; }
  public synchronized void recompile() { compile(); }
  public synchronized int groups() { return groups; }
  public int depth() { return depth; } //! race depth
}
