// forEachOrdered runs one action at a time.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class ForEachOrdered {
  private final List<String> out = new ArrayList<>();
  public void f(List<String> in) { in.parallelStream().forEachOrdered(s -> out.add(s)); }
}
