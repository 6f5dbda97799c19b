// One list of a map is also kept in a field with another lock.
import java.util.*;
class Watcher { int seen; } //= seen racy //~ race
public class NestedCollectionAlias {
  private final Object recentLock = new Object();
  private final Map<String, List<Watcher>> byTopic = new HashMap<>();
  private volatile Watcher recent;
  public synchronized void watch(String topic) {
    List<Watcher> watchers = byTopic.computeIfAbsent(topic, key -> new ArrayList<>());
    watchers.add(new Watcher());
    recent = watchers.get(0);
  }
  public synchronized void publish(String topic) { for (Watcher watcher : byTopic.get(topic)) watcher.seen++; }
  public void mute() { synchronized (recentLock) { recent.seen = 0; } }
}
