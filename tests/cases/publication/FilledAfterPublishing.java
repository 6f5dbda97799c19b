// Double-checked locking on a volatile is sound only if the value is whole before it is stored.
import java.util.*;
public class FilledAfterPublishing {
  private volatile Map<String, Integer> early;
  private volatile Map<String, Integer> whole; //= whole volatile|read-shared
  public Map<String, Integer> early() {
    if (early == null) {
      synchronized (this) {
        if (early == null) { early = new HashMap<>(); early.put("a", 1); }
      }
    }
    return early; //! race early
  }
  public Map<String, Integer> whole() {
    if (whole == null) {
      synchronized (this) {
        if (whole == null) { Map<String, Integer> map = new HashMap<>(); map.put("a", 1); whole = map; }
      }
    }
    return whole;
  }
}
