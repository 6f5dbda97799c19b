// A helper requires the lock of its receiver, which need not be the caller's own.
public class ReceiverOfHelper {
  private int credits; //= credits guarded this
  private int debits;
  private void credit() { credits++; } //= credit() this
  private void debit() { debits++; }
  public synchronized void churn() { credit(); debit(); }
  public synchronized int net() { return credits - debits; }
  public void give(ReceiverOfHelper peer) { synchronized (peer) { peer.credit(); } }
  public synchronized void charge(ReceiverOfHelper peer) { peer.debit(); } //! race debits
}
