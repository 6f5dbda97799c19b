// A latch hands over what was written before countDown, and nothing later.
import java.util.concurrent.CountDownLatch;
public class Latch {
  private final CountDownLatch loaded = new CountDownLatch(1);
  private String settings; //= settings thread-local
  private long elapsed; //~ race elapsed
  private void load() {
    settings = System.getProperty("settings");
    loaded.countDown();
    elapsed = System.nanoTime();
  }
  public static void main(String[] args) throws InterruptedException {
    Latch loader = new Latch();
    new Thread(loader::load).start();
    loader.loaded.await();
    System.out.println(loader.settings + loader.elapsed);
  }
}
