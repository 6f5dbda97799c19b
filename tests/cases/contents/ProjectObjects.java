// An object of the project's own is judged by its fields, whatever its methods are called.
public class ProjectObjects {
  public static final class Tally {
    private int sum; //= sum guarded this
    private int count;
    public synchronized void add(int n) { sum += n; count++; }
    public synchronized void clear() { sum = 0; count = 0; }
    public int size() { return count; } //! race count
  }
  private final Tally tally = new Tally(); //= tally final
  public synchronized void record(int n) { tally.add(n); }
  public void reset() { tally.clear(); }
}
