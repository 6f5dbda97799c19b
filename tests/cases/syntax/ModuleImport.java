// `import module` brings in the library's locks and collections.
import module java.base;
public class ModuleImport {
  private final Lock lock = new ReentrantLock();
  private final Map<String, String> safe = new ConcurrentHashMap<>(); //= safe final
  private final Deque<String> order = new ArrayDeque<>(); //= order guarded this.lock
  private final Map<String, String> plain = new HashMap<>();
  public void put(String key) {
    lock.lock();
    try { safe.put(key, key); plain.put(key, key); order.add(key); } finally { lock.unlock(); }
  }
  public void evict() { lock.lock(); try { plain.remove(order.poll()); } finally { lock.unlock(); } }
  public String fromSafe(String key) { return safe.get(key); }
  public String fromPlain(String key) { return plain.get(key); } //! race plain
}
