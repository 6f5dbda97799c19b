// Javadoc that denies thread safety counts as @NotThreadSafe does, if it speaks of the class or method itself.
public class DocumentedAsUnsafe {
  /** A cursor. This class is <i>not
   * thread-safe</i>. */
  public static class Cursor {
    private int at; //= at unverified
    public synchronized void advance() { at++; }
    public int at() { return at; }
  }

  /** This class is not thread-safe. */
  public static class Outdated {
    private int flushes;
    private synchronized void done() { flushes++; }
    public Runnable whenDone() { return () -> done(); }
    public int flushes() { return flushes; } //! race flushes
  }

  /** Counts words. Its iterators are not thread-safe. */
  public static class Tally {
    private int words;
    private int lines; //= lines unverified
    public synchronized void add() { words++; lines++; }
    public int words() { return words; } //! race words
    /** This method is not thread-safe: hold the tally's monitor. */
    public int lines() { return lines; }
  }
}
