// String concatenation reads a collection's contents.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class ConcatenationReads {
  private final List<String> l = new ArrayList<>();
  public synchronized void add() { l.add("b"); }
  public synchronized void clear() { l.clear(); }
  public String describe() { return "items: " + l; } //! race l
}
