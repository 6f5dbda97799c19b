// Options set before the first thread starts are safe to read; one set afterwards is not.
public class BeforeFirstThread {
  private static int rounds; //= rounds read-shared
  private static boolean verbose; //~ race verbose
  private static void parse(String[] args) { rounds = args.length; }
  private static void work() {
    for (int i = 0; i < rounds; i++) if (verbose) System.out.println(i);
  }
  public static void main(String[] args) {
    parse(args);
    new Thread(BeforeFirstThread::work).start();
    verbose = args.length > 1;
  }
}
