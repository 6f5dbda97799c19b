// A hook that is always called under the lock gives neither a finding nor a proof.
public class ProtectedHook {
  private int changes; //= changes unverified
  private int closes;
  public synchronized void change() { onChange(); }
  public synchronized int sum() { return changes + closes; }
  public synchronized void reset() { changes = 0; closes = 0; }
  public void close() { onClose(); }
  protected void onChange() { changes++; }
  protected void onClose() { closes++; } //~ race closes
}
