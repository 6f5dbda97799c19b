// A final field that is always `this` is an alias of it.
public class MutexIsThis {
  private final Object mutex;
  private int size; //= size guarded this|this.mutex
  public MutexIsThis() { mutex = this; }
  public void grow() { synchronized (mutex) { size++; } }
  public synchronized int size() { return size; }
}
