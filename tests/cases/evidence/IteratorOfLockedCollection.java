// An iterator is for one thread, although it takes its collection's lock.
import java.util.Iterator;
public class IteratorOfLockedCollection implements Iterable<Integer> {
  private int size;
  public synchronized void grow() { size++; }
  public Iterator<Integer> iterator() { return new Cursor(); }
  private final class Cursor implements Iterator<Integer> {
    private int at; //= at unverified
    public boolean hasNext() { return at < size; } //! race size
    public Integer next() { synchronized (IteratorOfLockedCollection.this) { return at < size ? at++ : null; } }
  }
}
