// One line that races on two fields gives a finding for each.
public class TwoFieldsOnALine {
  private long sum, count;
  private long largest; //= largest guarded this
  public synchronized void add(long n) { sum += n; count++; largest = Math.max(largest, n); }
  public synchronized void clear() { sum = 0; count = 0; }
  public synchronized long spread() { return largest * count - sum; }
  public long mean() { return count == 0 ? 0 : sum / count; } //! race sum //! race count
}
