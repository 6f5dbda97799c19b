// A lambda takes an element to an executor.
import java.util.*;
import java.util.concurrent.*;
class Peer { int missed; } //= missed racy //~ race
public class LambdaOnExecutor {
  private final List<Peer> peers = new ArrayList<>();
  private final ExecutorService pool = Executors.newCachedThreadPool();
  public synchronized void join() { peers.add(new Peer()); }
  public synchronized void heard(int i) { peers.get(i).missed = 0; }
  public synchronized void tick() { peers.forEach(peer -> pool.execute(() -> peer.missed++)); }
}
