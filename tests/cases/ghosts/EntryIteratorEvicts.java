// A value found by an iterator is changed after the lock is released.
import java.util.*;
class Lease { long expires; } //= expires racy //~ race
public class EntryIteratorEvicts {
  private final Map<String, Lease> leases = new HashMap<>();
  public synchronized void grant(String id) { leases.put(id, new Lease()); }
  public synchronized void renew(String id, long until) { leases.get(id).expires = until; }
  public void revokeFirst() {
    Lease first = null;
    synchronized (this) {
      Iterator<Map.Entry<String, Lease>> entries = leases.entrySet().iterator();
      if (entries.hasNext()) first = entries.next().getValue();
    }
    if (first != null) first.expires = 0;
  }
}
