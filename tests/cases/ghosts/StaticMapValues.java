// The values of a static map are changed under each holder's own lock.
import java.util.*;
import java.util.concurrent.*;
class Quota { int used; } //= used racy|unverified //? race
public class StaticMapValues {
  private static final Map<String, Quota> quotas = new ConcurrentHashMap<>();
  public synchronized void use(String id) { quotas.computeIfAbsent(id, key -> new Quota()).used++; }
  public synchronized int used(String id) { return quotas.get(id).used; }
}
