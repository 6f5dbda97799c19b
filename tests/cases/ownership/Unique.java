// A `unique` object has one name at a time, so it can change hands without a lock.
import java.util.concurrent.*;
class Parcel /*# <owner o> */ { int weight; }
public class Unique {
  private final BlockingQueue<Parcel> queue = new LinkedBlockingQueue<>();
  private final Parcel /*# <readonly> */ sample = sample();
  private static Parcel /*# <unique> */ sample() { Parcel /*# <unique> */ p = new Parcel(); p.weight = 1; return p; }
  public int look() { return sample.weight; }
  public void sent() { Parcel /*# <unique> */ p = new Parcel(); p.weight = 2; queue.add(p); }
  public void eachAnew() { for (int i = 0; i < 3; i++) { Parcel /*# <unique> */ p = new Parcel(); p.weight = i; queue.add(p); } }
  public int kept() { Parcel /*# <unique> */ p = new Parcel(); queue.add(p); return p.weight; } //! thread-escape kept
  public void twice() { Parcel /*# <unique> */ p = new Parcel(); for (int i = 0; i < 2; i++) queue.add(p); } //! thread-escape twice
}
