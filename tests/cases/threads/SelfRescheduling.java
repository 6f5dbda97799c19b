// A task that schedules its own next run.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class SelfRescheduling {
  private final ScheduledExecutorService s = Executors.newScheduledThreadPool(4); private int tries;
  public SelfRescheduling() { s.execute(this::attempt); }
  private void attempt() { tries++; s.schedule(this::attempt, 1, TimeUnit.SECONDS); }
}
