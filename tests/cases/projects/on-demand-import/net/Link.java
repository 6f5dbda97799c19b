// An on-demand import supplies a type only where the file's own package has none of that name.
package net;
public class Link {
  public int sent; //= net.Link.sent guarded this
  public synchronized void send() { sent++; }
}
