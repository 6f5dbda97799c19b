// Statements before super(..) are construction for this object, and ordinary code for any other.
public class StatementsBeforeSuper extends Exception {
  private static final long serialVersionUID = 1;
  private int code; //= code read-shared
  private int retries;
  public StatementsBeforeSuper(int code) {
    if (code < 0) throw new IllegalArgumentException();
    this.code = code;
    super("code " + code);
  }
  public StatementsBeforeSuper(StatementsBeforeSuper cause) {
    int next = cause.code + cause.retries; //! race retries
    this(next);
  }
  public synchronized void retry() { retries++; }
  public synchronized void giveUp() { retries = 0; }
}
