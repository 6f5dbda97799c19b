// submit hands an object over and Future.get hands it back.
import java.util.concurrent.*;
public class SubmitAndGet {
  static final class Render implements Callable<Boolean> {
    int pixels; //= pixels thread-local
    int progress; //~ race progress
    @Override public Boolean call() { pixels *= 2; progress = 100; return true; }
  }
  public static int render(ExecutorService pool) throws InterruptedException, ExecutionException {
    Render render = new Render();
    render.pixels = 64;
    Future<Boolean> done = pool.submit(render);
    System.out.println(render.progress);
    done.get();
    return render.pixels;
  }
}
