// Taking an explicit lock is a right mover and releasing it a left mover, in any nesting.
import java.util.concurrent.locks.*;
public class ExplicitLocks {
  private final Lock a = new ReentrantLock(), b = new ReentrantLock();
  private int x /*# guarded_by a */;
  private int y /*# guarded_by b */;
  /*# atomic */ public void nested() { a.lock(); try { b.lock(); try { x = y; } finally { b.unlock(); } } finally { a.unlock(); } }
  /*# atomic */ public void overlapping() { a.lock(); int t = x; b.lock(); a.unlock(); y = t; b.unlock(); }
  /*# atomic */ public void apart() { a.lock(); int t = x; a.unlock(); b.lock(); y = t; b.unlock(); } //! atomicity apart
  private void begin() { a.lock(); }
  private void end() { a.unlock(); }
  /*# atomic */ public void helpers() { begin(); try { x++; } finally { end(); } }
  /*# atomic */ public void helpersTwice() { begin(); x++; end(); begin(); x++; end(); } //! atomicity helpersTwice
  /*# atomic */ public boolean attempt() { if (!a.tryLock()) return false; try { x++; return true; } finally { a.unlock(); } }
}
