// Tasks share the parser that their starter made.
import java.util.*;
import java.util.concurrent.*;
class Parser { int position; void parse(String line) { position += line.length(); } } //= position racy //~ race
public class ConfinedButCaptured {
  private final ExecutorService pool = Executors.newFixedThreadPool(4);
  private static void feed(Parser parser, String line) { parser.parse(line.trim()); }
  public void load(List<String> lines) {
    Parser parser = new Parser();
    for (String line : lines) pool.execute(() -> feed(parser, line));
  }
}
