// The fields of an inner object can be guarded by its outer object.
public class OuterLock {
  private final Object lock = new Object();
  public class Cursor {
    private int row; //= row guarded OuterLock.this
    private int column; //= column guarded OuterLock.this.lock
    private int moves;
    public void down() { synchronized (OuterLock.this) { row++; moves++; } }
    public int top() { synchronized (OuterLock.this) { moves = 0; return row = 0; } }
    public int right() { synchronized (lock) { return ++column; } }
    public int moves() { return moves; } //! race moves
  }
  public Cursor cursor() { return new Cursor(); }
}
