// An asynchronous stage is a thread root.
import java.util.*;
import java.util.concurrent.*;
public class AsyncStages {
  private final List<String> replies = new ArrayList<>(); //~ race replies
  private final Queue<String> safeReplies = new ConcurrentLinkedQueue<>(); //= safeReplies final
  public void ask(List<String> questions) {
    for (String question : questions) {
      CompletableFuture.runAsync(() -> replies.add(question));
      CompletableFuture.supplyAsync(question::trim).thenAcceptAsync(reply -> safeReplies.add(reply));
    }
  }
}
