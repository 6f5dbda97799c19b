// Injection and lifecycle methods are part of construction; their unmarked twin is not.
import jakarta.annotation.PostConstruct;
import jakarta.inject.Inject;
import java.time.Clock;
public class Injection {
  private Clock clock; //= clock read-shared
  private long deadline; //= deadline guarded this
  private long extensions;
  @Inject public void useClock(Clock clock) { this.clock = clock; }
  @PostConstruct public void start() { deadline = clock.millis() + 1000; }
  public void restart() { extensions = clock.millis() % 2; } //! race extensions
  public synchronized void extend() { deadline = clock.millis() + 1000; extensions++; }
  public synchronized long remaining() { return deadline - clock.millis() + extensions; }
}
