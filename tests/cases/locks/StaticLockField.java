// A static lock guards statics and instance fields alike, however it is spelled.
public class StaticLockField {
  private static final Object LOCK = new Object();
  private static long nextId; //= nextId guarded StaticLockField.LOCK
  private long id; //= id guarded StaticLockField.LOCK
  private static int renewals;
  public void renew() {
    synchronized (LOCK) { id = nextId++; renewals++; }
  }
  public boolean isNewest() {
    synchronized (StaticLockField.LOCK) { return renewals > 0 && id == nextId - 1; }
  }
  public synchronized int renewals() { return renewals; } //! race renewals
}
