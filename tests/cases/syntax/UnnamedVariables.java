// An underscore may stand for a local, a resource, a parameter or an exception.
import java.util.*;
import java.util.concurrent.locks.ReentrantLock;
public class UnnamedVariables {
  static final class Gate implements AutoCloseable {
    private final ReentrantLock lock = new ReentrantLock();
    Gate enter() { lock.lock(); return this; }
    @Override public void close() { lock.unlock(); }
  }
  private final Gate gate = new Gate();
  private int entries; //= entries guarded
  private int rejects;
  public void count(Map<String, String> map) {
    try (var _ = gate.enter()) {
      map.forEach((_, _) -> entries++);
      for (var _ : map.keySet()) entries++;
      rejects = 0;
    }
  }
  public int sum() { try (Gate _ = gate.enter()) { return entries + rejects; } }
  public void parse(String text) {
    try {
      int _ = Integer.parseInt(text);
    } catch (NumberFormatException _) {
      rejects++; //! race rejects
    }
  }
}
