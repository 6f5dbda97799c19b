// The library's array helpers read and write elements on the caller's behalf.
import java.util.Arrays;
public class ArrayUtilities {
  private final int[] sorted = new int[8]; //= sorted guarded this
  private final int[] filled = new int[8];
  private final int[] source = new int[8];
  private final int[][] grid = new int[8][8];
  public synchronized void set(int i, int v) { sorted[i] = v; filled[i] = v; source[i] = v; grid[i][i] = v; }
  public synchronized int get(int i) { return sorted[i] + filled[i] + source[i] + grid[i][i]; }
  public synchronized void sort() { Arrays.sort(sorted); }
  public int capacity() { return sorted.length; }
  public void clear() { Arrays.fill(filled, 0); } //! race filled
  public void copyTo(int[] out) { System.arraycopy(source, 0, out, 0, 8); } //! race source
  public void erase(int i) { grid[i][0] = 0; } //! race grid
}
