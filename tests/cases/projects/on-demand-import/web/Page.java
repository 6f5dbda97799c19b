package web;
import net.*;
public class Page {
  public void share(Link link) { link.sent++; }
  public int connections(Port port) { return port.open; } //! race net.Port.open
}
