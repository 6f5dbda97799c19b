/*# ? */ class Node { Node /*# ? */ next; int value /*# ? */; /*# ? */ void set() { value++; } }
public class A {
    /*# ? */ static final Object GLOBAL = new Object();
    final java.util.concurrent.locks.ReadWriteLock lock = null;
    @GuardedBy("?") int n;
    //# ?
    Node /*# ? */ head = new Node /*# ? */();
    //# ?
    Node left /*# ? */;
    void link(Node node) /*# ? */ { Node /*# ? */ own = node; synchronized (own) { left = own; } }
    Object lock() { return lock; }
    @Holding("?") void help(A other) { other.n++; }
    /*# ? */ public synchronized void run(Node node) {
        /*# ? */ help(this); //# ?
        synchronized (GLOBAL) { node.next.set /*# ? */(); head.value = n; }
    }
    @SuppressWarnings("?") class Inner { @EnsuresLockHeld("?") int get() { return n; } }
}
