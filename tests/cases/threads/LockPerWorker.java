// Each worker locks its own monitor around a shared counter.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class LockPerWorker {
  static class C { int n; } //~ race n
  static class W implements Runnable { final C c; W(C c) { this.c = c; } public synchronized void run() { c.n++; } }
  public static void main(String[] x) { C c = new C(); new Thread(new W(c)).start(); new Thread(new W(c)).start(); }
}
