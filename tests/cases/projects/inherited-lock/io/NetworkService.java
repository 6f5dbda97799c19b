package io;
import core.Service;
public abstract class NetworkService extends Service {
  public void start() { synchronized (lock) { starts++; } }
}
