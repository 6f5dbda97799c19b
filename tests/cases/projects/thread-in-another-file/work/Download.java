package work;
import model.Progress;
public class Download implements Runnable {
  private final String url;
  private final Progress progress;
  private int attempts; //= attempts thread-local
  public Download(String url, Progress progress) { this.url = url; this.progress = progress; }
  @Override public void run() {
    attempts++;
    progress.received(url.length());
    progress.finished();
  }
}
