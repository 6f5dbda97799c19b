// Code that updates its fields through handles has a protocol of its own.
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
public class LockFree {
  private static final AtomicReferenceFieldUpdater<LockFree, Thread> WAITER = AtomicReferenceFieldUpdater.newUpdater(LockFree.class, Thread.class, "waiter");
  private volatile Thread waiter;
  private volatile int wakings;
  public boolean park() { return WAITER.compareAndSet(this, null, Thread.currentThread()); }
  public void wake() { Thread t = waiter; if (t != null) { waiter = null; t.interrupt(); } }
  public void count() { wakings++; } //! check-then-act count
}
