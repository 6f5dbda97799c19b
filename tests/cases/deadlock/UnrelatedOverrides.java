// A call of `toString` or `run` does not reach every override in the project.
public class UnrelatedOverrides {
  static final class Log {
    private final Runnable flush = () -> System.out.flush();
    synchronized void write(Object what) { System.out.println(what.toString() + what.hashCode()); flush.run(); }
  }
  public static final class Worker implements Runnable {
    private final Log log = new Log();
    @Override public synchronized void run() { log.write("running"); }
    @Override public synchronized String toString() { return "worker"; }
    @Override public synchronized int hashCode() { return 1; }
  }
}
