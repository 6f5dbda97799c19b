package mail;
public class MailService extends io.NetworkService {
  private final Object lock = new Object();
  public void restart() { synchronized (super.lock) { starts++; } }
  public void stop() { synchronized (lock) { stops++; } } //! race core.Service.stops
}
