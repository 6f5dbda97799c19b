// A callee registers the object before it is set up.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class PublishedByCallee {
  static class S { int n; } //= n racy|unverified //? race n
  public static final List<S> ALL = new CopyOnWriteArrayList<>();
  static S make() { S s = new S(); Optional.of(s).ifPresent(ALL::add); return s; }
  public static void open() { S s = make(); s.n = 1; }
  public static int sum() { int t = 0; for (S s : ALL) t += s.n; return t; }
}
