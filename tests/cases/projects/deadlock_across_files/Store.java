import java.util.*;
import java.util.concurrent.locks.*;
class Store {
  interface Listener { void flushed(); }
  private final Lock lock = new ReentrantLock();
  private final List<Listener> listeners = new ArrayList<>();
  private final Set<String> names = new HashSet<>();
  void subscribe(Listener listener) { lock.lock(); try { listeners.add(listener); } finally { lock.unlock(); } }
  void put(String name) { lock.lock(); try { names.add(name); } finally { lock.unlock(); } }
  void flush() { lock.lock(); try { names.clear(); listeners.forEach(Listener::flushed); } finally { lock.unlock(); } }
}
