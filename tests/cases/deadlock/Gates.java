// A common outer lock prevents a cycle only if every way in holds it, and holds it exclusively.
import java.util.concurrent.locks.*;
public class Gates {
  private final Object gate = new Object(), a = new Object(), b = new Object();
  private final Object c = new Object(), d = new Object(), e = new Object(), f = new Object();
  private final ReadWriteLock both = new ReentrantReadWriteLock();
  public void first() { synchronized (gate) { ab(); } }
  public void second() { synchronized (gate) { ba(); } }
  private void ab() { synchronized (a) { synchronized (b) { } } }
  private void ba() { synchronized (b) { synchronized (a) { } } }
  public void cd() { synchronized (gate) { synchronized (c) { synchronized (d) { } } } }
  public void dc() { synchronized (d) { synchronized (c) { } } } //! lock-order dc
  public void ef() { both.readLock().lock(); try { synchronized (e) { synchronized (f) { } } } finally { both.readLock().unlock(); } }
  public void fe() { both.readLock().lock(); try { synchronized (f) { synchronized (e) { } } } finally { both.readLock().unlock(); } } //! lock-order fe
}
