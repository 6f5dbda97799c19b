package app;
public class Cache {
  int hits;
  public void hit() { hits++; }
}
