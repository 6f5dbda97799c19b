// A task object for each thread is confined; one object for all of them is shared.
public class OneTaskManyThreads {
  static final class Own implements Runnable {
    private int steps; //= steps thread-local
    @Override public void run() { steps++; }
  }
  static final class Common implements Runnable {
    private int turns; //~ race turns
    @Override public void run() { turns++; }
  }
  public static void main(String[] args) {
    Common common = new Common();
    for (int i = 0; i < 4; i++) {
      new Thread(new Own()).start();
      new Thread(common).start();
    }
  }
}
