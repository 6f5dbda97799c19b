// A segment that finds itself again through its map takes no second lock.
import java.lang.ref.*;
public class Segments {
  private final Segment[] segments = { new Segment(), new Segment() };
  private Segment segmentFor(int hash) { return segments[hash & 1]; }
  private void reclaim(Object entry) { segmentFor(entry.hashCode()).remove(); }
  public void put(Object key) { segmentFor(key.hashCode()).put(key); }
  final class Segment {
    private final ReferenceQueue<Object> queue = new ReferenceQueue<>();
    synchronized void put(Object key) { drain(); }
    private void drain() { for (Object entry; (entry = queue.poll()) != null; ) reclaim(entry); }
    synchronized void remove() { }
  }
}
