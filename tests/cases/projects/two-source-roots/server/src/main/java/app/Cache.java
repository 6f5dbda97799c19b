// Two modules declare the same class, and each uses the nearer one.
package app;
public class Cache {
  int hits;
  public synchronized void hit() { hits++; }
  public synchronized void clear() { hits = 0; }
}
