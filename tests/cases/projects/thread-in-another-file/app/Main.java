// The threads are started in one file, run in a second and meet in a third.
package app;
import model.Progress;
import work.Download;
public class Main {
  public static void main(String[] args) {
    Progress progress = new Progress();
    for (String url : args) new Thread(new Download(url, progress)).start();
  }
}
