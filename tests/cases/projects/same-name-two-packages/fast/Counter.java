// Two classes of one name keep their own disciplines.
package fast;
public class Counter {
  public int value; //= fast.Counter.value unverified
  public void add() { value++; }
}
