// Each task makes its own parser.
//@ --strict
import java.util.*;
import java.util.concurrent.*;
class Parser { int position; void parse(String line) { position += line.length(); } } //= position thread-local
public class ConfinedPerTask {
  private final ExecutorService pool = Executors.newFixedThreadPool(4);
  private static void feed(Parser parser, String line) { parser.parse(line.trim()); }
  public void load(List<String> lines) {
    for (String line : lines) pool.execute(() -> feed(new Parser(), line));
  }
}
