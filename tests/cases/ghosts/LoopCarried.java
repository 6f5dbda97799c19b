// A part of the previous holder is used under the next one's lock.
import java.util.*;
class Part { int n; } //= n racy|unverified //? race
public class LoopCarried {
  private final Part part = new Part();
  public synchronized void bump() { part.n++; }
  public static void all(List<LoopCarried> hs) { Part prev = null; for (LoopCarried h : hs) { synchronized (h) { if (prev != null) prev.n++; prev = h.part; } } }
}
