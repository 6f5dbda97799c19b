// Both orders are harmless when one thread takes them in turn, or the locks are its own.
public class OneThread {
  static final Object A = new Object(), B = new Object();
  static void ab() { synchronized (A) { synchronized (B) { } } }
  static void ba() { synchronized (B) { synchronized (A) { } } }
  static void own() {
    Object x = new Object(), y = new Object();
    synchronized (x) { synchronized (y) { } }
    synchronized (y) { synchronized (x) { } }
  }
  public static void main(String[] args) { ab(); ba(); own(); }
}
