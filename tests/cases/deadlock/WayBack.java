// A part that locks its maker, while the maker holds that lock, only enters it again.
import java.util.*;
public class WayBack {
  private final Map<String, Part> parts = new HashMap<>();
  public synchronized void add(String name) { parts.put(name, new Part(this)); }
  public synchronized void stop(String name) { parts.get(name).stop(); }
  static final class Part {
    private final WayBack maker;
    Part(WayBack maker) { this.maker = maker; }
    void stop() { synchronized (maker) { } }
  }
}
