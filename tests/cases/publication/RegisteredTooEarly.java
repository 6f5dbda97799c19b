// An object put where others can find it is published, even in mid-construction.
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
public class RegisteredTooEarly {
  private static final List<RegisteredTooEarly> ALL = new CopyOnWriteArrayList<>();
  private int before; //= before guarded this
  private int after;
  public RegisteredTooEarly(int start) {
    before = start;
    ALL.add(this);
    after = start; //! race after
  }
  public static void tickAll() { for (RegisteredTooEarly each : ALL) each.tick(); }
  private synchronized void tick() { before++; after++; }
  public synchronized int sum() { return before + after; }
}
