// A worker's result is the starter's again only after join.
public class ReadBeforeJoin {
  static final class Search extends Thread {
    int found; //= found thread-local
    int scanned; //~ race scanned
    @Override public void run() { for (scanned = 0; scanned < 1000; scanned++) found += scanned % 2; }
  }
  public static void main(String[] args) throws InterruptedException {
    Search search = new Search();
    search.found = args.length;
    search.start();
    System.out.println(search.scanned);
    search.join();
    System.out.println(search.found);
  }
}
