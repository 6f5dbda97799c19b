// Known false alarm. Only the one worker touches its batch, once while it happens to hold the inbox lock.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class WorkerOwnField {
  private final List<String> inbox = new ArrayList<>();
  private final class Loop implements Runnable {
    private final List<String> batch = new ArrayList<>();
    public void run() { while (true) { synchronized (WorkerOwnField.this) { batch.addAll(inbox); inbox.clear(); } batch.clear(); } } //+ race batch
  }
  private final Loop loop = new Loop();
  public void start() { new Thread(loop).start(); }
  public synchronized void add(String s) { inbox.add(s); }
}
