// What a service sets while it starts is there before its users come.
import com.google.common.util.concurrent.AbstractIdleService;
import java.util.concurrent.*;
public class ServiceStartUp extends AbstractIdleService {
  private final Executor pool = Executors.newCachedThreadPool();
  private String store; //= store unverified
  private String log; //! race log
  protected void startUp() { store = "open"; }
  protected void shutDown() { log = null; }
  public void query() { pool.execute(() -> System.out.println(store + log)); }
}
