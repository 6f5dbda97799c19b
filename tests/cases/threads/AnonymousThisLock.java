// this in an anonymous task is the task.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class AnonymousThisLock {
  int n; //~ race n
  public void go(ExecutorService e) { e.execute(new Runnable() { public void run() { synchronized (this) { n++; } } }); }
}
