package app;
public class ServerStatus {
  public int hits(Cache cache) { return cache.hits; } //! race app.Cache.hits
}
