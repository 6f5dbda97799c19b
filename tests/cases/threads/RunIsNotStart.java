// Calling run starts no thread.
public class RunIsNotStart {
  private static int direct; //= direct thread-local|read-shared|unverified
  private static int started; //~ race started
  public static void main(String[] args) {
    Runnable now = () -> direct++;
    now.run();
    direct++;
    Runnable beside = () -> started++;
    new Thread(beside).start();
    started++;
  }
}
