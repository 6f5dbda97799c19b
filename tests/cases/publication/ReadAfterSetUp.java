// A value that is set once under a lock may be read after it, by a thread that has just held that lock.
import java.util.*;
public class ReadAfterSetUp {
  private List<String> passed; //= passed unverified
  private Object skipped;
  public int size(String first) {
    synchronized (this) { if (passed == null) { passed = new ArrayList<>(); passed.add(first); } }
    return passed.size();
  }
  public Object quick(boolean isKnown) {
    if (!isKnown) synchronized (this) { if (skipped == null) skipped = new Object(); }
    return skipped; //! race skipped
  }
}
