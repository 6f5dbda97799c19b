// The ghost argument goes through a map of lists.
//@ --strict
import java.util.*;
class Watcher { int seen; } //= seen guarded
public class NestedCollections {
  private final Object recentLock = new Object();
  private final Map<String, List<Watcher>> byTopic = new HashMap<>();
  private volatile Watcher recent;
  public synchronized void watch(String topic) {
    List<Watcher> watchers = byTopic.computeIfAbsent(topic, key -> new ArrayList<>());
    watchers.add(new Watcher());
    recent = watchers.get(0);
  }
  public synchronized void publish(String topic) { for (Watcher watcher : byTopic.get(topic)) watcher.seen++; }
  public void mute() { synchronized (this) { recent.seen = 0; } }
}
