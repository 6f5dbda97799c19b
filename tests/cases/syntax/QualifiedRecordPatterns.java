// Record patterns may be qualified, generic and nested, and `var` takes the component's type.
public class QualifiedRecordPatterns {
  public static final class Gauge {
    private int low; //= low guarded this
    private int high, last;
    public synchronized void set(int v) { low = Math.min(low, v); high = Math.max(high, v); last = v; }
    public synchronized int drift() { return high - last; }
  }
  public interface Tree {
    record Leaf(Gauge gauge) implements Tree {}
    record Pair<T>(T left, T right) implements Tree {}
  }
  public static int read(Tree tree) {
    if (tree instanceof Tree.Leaf(Gauge gauge)) {
      synchronized (gauge) { return gauge.low; }
    }
    return switch (tree) {
      case QualifiedRecordPatterns.Tree.Pair<?>(Tree.Leaf(var gauge), _) -> gauge.high; //! race high
      case Tree.Pair<?>(_, Gauge right) -> right.last; //! race last
      default -> 0;
    };
  }
}
