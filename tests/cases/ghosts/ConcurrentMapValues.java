// The values of a concurrent map are guarded by its holder.
//@ --strict
import java.util.*;
import java.util.concurrent.*;
class Quota { int used; } //= used guarded
public class ConcurrentMapValues {
  private final Map<String, Quota> quotas = new ConcurrentHashMap<>();
  public synchronized void use(String id) { quotas.computeIfAbsent(id, key -> new Quota()).used++; }
  public synchronized int used(String id) { return quotas.get(id).used; }
}
