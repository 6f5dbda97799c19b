// The receiver's type is never imported: it comes from a supertype's type argument in another package.
package data;
import java.util.*;
import java.util.concurrent.ConcurrentHashMap;
public abstract class Repository<K, V> {
  private final Map<K, V> rows = new ConcurrentHashMap<>();
  public void save(K key, V value) { rows.put(key, value); }
  public Optional<V> find(K key) { return Optional.ofNullable(rows.get(key)); }
}
