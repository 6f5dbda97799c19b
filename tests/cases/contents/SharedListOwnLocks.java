// One list is given to two objects, each with its own lock.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class SharedListOwnLocks {
  static class W implements Runnable { final List<Integer> out; W(List<Integer> o) { out = o; } public synchronized void run() { out.add(1); } } //= out racy|unverified //? race out
  public static void main(String[] x) { List<Integer> l = new ArrayList<>(); new Thread(new W(l)).start(); new Thread(new W(l)).start(); }
}
