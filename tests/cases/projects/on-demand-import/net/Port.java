package net;
public class Port {
  public int open;
  public synchronized void open() { open++; }
  public synchronized void close() { open--; }
}
