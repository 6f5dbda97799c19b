// A view kept in a second field.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class ViewField {
  private final List<String> l = new ArrayList<>(); //= l racy|unverified //? race l|v
  private final List<String> v = Collections.unmodifiableList(l);
  public synchronized void add(String s) { l.add(s); }
  public int size() { return v.size(); }
}
