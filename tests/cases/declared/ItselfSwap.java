// A copy of the reference names the same lock.
import java.util.*;
public class ItselfSwap {
  @GuardedBy("itself") private List<String> names = new ArrayList<>();
  public void add(String s) {
    List<String> mine = names;
    synchronized (mine) { mine.add(s); }
  }
}
