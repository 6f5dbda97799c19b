package server;
import static stats.Counters.LOCK;
import static stats.Counters.errors;
import static stats.Counters.requests;
public class Handler {
  public void served() { synchronized (LOCK) { requests++; } }
  public void failed() { errors++; } //! race stats.Counters.errors
}
