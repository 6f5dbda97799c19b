// A call through a supertype is a caller of every override.
public class VirtualCalls {
  abstract static class Job {
    final synchronized void execute() { work(); }
    final void cancel() { undo(); }
    abstract void work();
    abstract void undo();
  }
  static final class Copy extends Job {
    private int copied; //= copied guarded this
    private int open; //~ race open
    @Override void work() { copied++; open++; }
    @Override void undo() { open--; }
    synchronized int progress() { return copied - open; }
  }
  private final Copy copy = new Copy();
  public void run() { copy.execute(); }
  public void stop() { copy.cancel(); }
  public int progress() { return copy.progress(); }
}
