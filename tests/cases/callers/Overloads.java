// Only the overload that is really called inherits the caller's lock.
public class Overloads {
  private long bytes; //= bytes guarded this
  private long lines;
  private void add(int n) { bytes += n; }
  private void add(String line) { lines++; } //~ race lines
  public synchronized void write(byte[] data) { add(data.length); }
  public void print(int n) { add("n = " + n); }
  public synchronized long size() { return bytes + lines; }
  public synchronized void reset() { bytes = 0; lines = 0; }
}
