// A message is the consumer's once it is queued, so the producer must leave it alone.
import java.util.concurrent.*;
public class QueueHandOver {
  static final class Message {
    int hops; //= hops thread-local
    long sentAt; //~ race sentAt
  }
  private static void consume(BlockingQueue<Message> queue) {
    try {
      Message message = queue.take();
      message.hops++;
      System.out.println(message.sentAt);
    } catch (InterruptedException e) { Thread.currentThread().interrupt(); }
  }
  public static void main(String[] args) throws InterruptedException {
    BlockingQueue<Message> queue = new ArrayBlockingQueue<>(8);
    new Thread(() -> consume(queue)).start();
    Message message = new Message();
    message.hops = 1;
    queue.put(message);
    message.sentAt = System.nanoTime();
  }
}
