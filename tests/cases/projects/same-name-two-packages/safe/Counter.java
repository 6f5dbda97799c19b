package safe;
public class Counter {
  public int value; //= safe.Counter.value racy
  public synchronized void add() { value++; }
  public synchronized void clear() { value = 0; }
}
