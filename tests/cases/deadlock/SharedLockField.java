// Objects that may all have been given one lock are not two of a kind, and a forwarded call has one direction.
import java.util.*;
import java.util.concurrent.locks.*;
public class SharedLockField {
  private static final Map<String, SharedLockField> DELEGATES = new java.util.concurrent.ConcurrentHashMap<>();
  private final Lock lock;
  public SharedLockField(Map<String, Lock> context) { lock = context.get("queue"); }
  public void post() { lock.lock(); lock.unlock(); }
  public void push(SharedLockField next) { lock.lock(); try { next.post(); } finally { lock.unlock(); } }
  public synchronized void repaint(String name) { SharedLockField other = DELEGATES.get(name); if (other != null) other.repaint(name); }
}
