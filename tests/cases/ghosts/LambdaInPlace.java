// A lambda changes the elements before the lock is released.
//@ --strict
import java.util.*;
import java.util.concurrent.*;
class Peer { int missed; } //= missed guarded
public class LambdaInPlace {
  private final List<Peer> peers = new ArrayList<>();
  private final ExecutorService pool = Executors.newCachedThreadPool();
  public synchronized void join() { peers.add(new Peer()); }
  public synchronized void heard(int i) { peers.get(i).missed = 0; }
  public synchronized void tick() { peers.forEach(peer -> peer.missed++); }
}
