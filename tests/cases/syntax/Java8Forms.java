// Default methods, intersection casts, multi-catch, labels and explicit receivers.
import java.io.*;
import java.util.concurrent.Callable;
public class Java8Forms {
  interface Named { default String name() { return "form"; } }
  private int tries; //= tries guarded this
  private int errors;
  public synchronized <T extends Callable<?> & Named> void retry(Java8Forms this, T[] tasks) throws Exception {
    next:
    for (T task : tasks) {
      do {
        try { task.call(); continue next; } catch (IOException | IllegalStateException e) { errors++; }
      } while (++tries < 0b11);
    }
  }
  public synchronized void reset() { tries = errors = 0x0; }
  public Runnable reporter() {
    return (Runnable & Serializable) () -> System.out.println(errors); //! race errors
  }
}
