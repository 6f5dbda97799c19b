// A private view that exists only inside a synchronized wrapper is called under a lock.
import java.util.*;
public class WrappedView {
  private int count; //= count unverified
  private int total;
  public synchronized void add() { count++; total++; }
  public Collection<String> safe() { return Collections.synchronizedCollection(new Counted()); }
  public Collection<String> bare() { return new Totalled(); }
  private class Counted extends AbstractCollection<String> {
    public int size() { return count; }
    public Iterator<String> iterator() { return Collections.emptyIterator(); }
  }
  private class Totalled extends AbstractCollection<String> {
    public int size() { return total; } //! race total
    public Iterator<String> iterator() { return Collections.emptyIterator(); }
  }
}
