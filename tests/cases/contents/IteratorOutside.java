// An iterator or stream made under the lock is used after it.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class IteratorOutside {
  private final List<String> a = new ArrayList<>(); //~ race a
  private final List<String> b = new ArrayList<>(); //~ race b
  private final Map<String,String> c = new HashMap<>(); //~ race c
  public synchronized void add(String s) { a.add(s); b.add(s); c.put(s, s); }
  public void f() { Iterator<String> i; synchronized (this) { i = a.iterator(); } while (i.hasNext()) i.next(); }
  public long g() { Stream<String> s; synchronized (this) { s = b.stream(); } return s.count(); }
  private synchronized Set<String> keys() { return c.keySet(); }
  public void h() { for (String s : keys()) System.out.println(s); }
}
