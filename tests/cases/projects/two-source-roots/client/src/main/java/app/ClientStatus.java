package app;
public class ClientStatus {
  public int hits(Cache cache) { return cache.hits; }
}
