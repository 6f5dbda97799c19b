// A helper counts as construction only where a constructor calls it.
public class SetUpHelper {
  private int limit; //= limit read-shared
  private int position; //= position guarded this
  private int mark; //~ race mark
  { limit = 16; }
  public SetUpHelper() { this(64); }
  public SetUpHelper(int limit) { configure(limit); rewind(); unmark(); }
  private void configure(int wanted) { limit = Math.max(limit, wanted); }
  private void rewind() { position = 0; }
  private void unmark() { mark = -1; }
  public synchronized void advance() { if (position == limit) rewind(); mark = position++; }
  public synchronized void back() { position = mark; }
  public void forget() { unmark(); }
}
