// A new object is its maker's alone until it is stored.
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
public class FactoryThenShare {
  public static final class Session {
    private long created; //= created read-shared
    private int quota; //= quota guarded this
    private long touched;
    public synchronized void use(long now) { quota--; touched = now; }
    public synchronized long age() { return touched - created; }
  }
  private final Map<String, Session> sessions = new ConcurrentHashMap<>();
  public void open(String id, long now) {
    Session session = new Session();
    session.created = now;
    session.quota = 100;
    sessions.put(id, session);
    session.touched = now; //! race touched
  }
  public Session find(String id) { return sessions.get(id); }
}
