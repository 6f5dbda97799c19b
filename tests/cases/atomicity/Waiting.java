// A wait releases its lock, and [EXP FORK] is one step whatever the new thread does.
import java.util.Vector;
public class Waiting {
  private int items /*# guarded_by this */;
  private final Vector<String> log = new Vector<>();
  /*# atomic */ public synchronized void take() throws InterruptedException { while (items == 0) wait(); items--; } //! atomicity take
  /*# atomic */ public synchronized void give() { items++; notifyAll(); }
  /*# atomic */ public void later() { new Thread(() -> { give(); give(); }).start(); }
  /*# atomic */ public void addOnce(String s) { if (!log.contains(s)) log.add(s); } //! atomicity addOnce
  /*# atomic */ public void addOnceLocked(String s) { synchronized (log) { if (!log.contains(s)) log.add(s); } }
}
