// A volatile reference is enough if what it points to is replaced and never changed.
import java.util.*;
public class CopyOnWrite {
  private volatile List<String> copied = new ArrayList<>(); //= copied volatile|read-shared
  private volatile List<String> changed = new ArrayList<>();
  public synchronized void add(String name) {
    List<String> next = new ArrayList<>(copied);
    next.add(name);
    copied = next;
    changed.add(name);
  }
  public synchronized void remove(String name) { changed.remove(name); }
  public boolean inCopied(String name) { return copied.contains(name); }
  public boolean inChanged(String name) { return changed.contains(name); } //! race changed
}
