// What is put in the field decides, not its declared type; and safe contents do not make the reference safe.
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicLong;
public class ThreadSafeContents {
  private final Map<String, String> sessions; //= sessions final
  private final Set<String> users = ConcurrentHashMap.newKeySet(); //= users final
  private final Queue<String> events = new LinkedBlockingQueue<>(); //= events final
  private final AtomicLong logins = new AtomicLong(); //= logins final
  private Map<String, String> swapped = new ConcurrentHashMap<>();
  public ThreadSafeContents() { sessions = new ConcurrentHashMap<>(); }
  public synchronized void login(String user) {
    sessions.put(user, user); users.add(user); events.add(user); logins.incrementAndGet();
    swapped.put(user, user);
  }
  public void logout(String user) { sessions.remove(user); users.remove(user); events.add(user); logins.decrementAndGet(); }
  public synchronized void rotate() { swapped = new ConcurrentHashMap<>(); }
  public String recent(String user) { return swapped.get(user); } //! race swapped
}
