// A protected getter serves the hook that its class calls under the lock.
public abstract class GettersForHook {
  private String host; //= host unverified
  private int port;
  public synchronized String ask(String host, int port) { this.host = host; this.port = port; return answer(); }
  protected abstract String answer();
  protected final String host() { return host; }
  public final int port() { return port; } //! race port
}
