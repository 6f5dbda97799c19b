// Listeners that are called under the lock close a cycle; those called on a copy, outside it, do not.
import java.util.*;
public class Listeners {
  static final class Source {
    private final List<Runnable> listeners = new ArrayList<>();
    synchronized void add(Runnable listener) { listeners.add(listener); }
    synchronized void fire() { for (Runnable listener : listeners) listener.run(); }
    synchronized int size() { return listeners.size(); }
  }
  static final class OpenSource {
    private final List<Runnable> listeners = new ArrayList<>();
    synchronized void add(Runnable listener) { listeners.add(listener); }
    void fire() { List<Runnable> copy; synchronized (this) { copy = new ArrayList<>(listeners); } copy.forEach(Runnable::run); }
    synchronized int size() { return listeners.size(); }
  }
  public static final class Sink {
    private final Source source = new Source();
    private final OpenSource open = new OpenSource();
    public void attach() { source.add(() -> changed()); open.add(() -> changed()); }
    public void fire() { source.fire(); open.fire(); }
    synchronized void changed() { }
    public synchronized int count() { return source.size(); } //! lock-order count
    public synchronized int countOpen() { return open.size(); }
  }
}
