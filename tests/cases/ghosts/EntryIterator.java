// Values are reached through an iterator over a map's entries.
//@ --strict
import java.util.*;
class Lease { long expires; } //= expires guarded
public class EntryIterator {
  private final Map<String, Lease> leases = new HashMap<>();
  public synchronized void grant(String id) { leases.put(id, new Lease()); }
  public synchronized void renew(String id, long until) { leases.get(id).expires = until; }
  public synchronized void revokeFirst() {
    Lease first = null;
    synchronized (this) {
      Iterator<Map.Entry<String, Lease>> entries = leases.entrySet().iterator();
      if (entries.hasNext()) first = entries.next().getValue();
    }
    if (first != null) first.expires = 0;
  }
}
