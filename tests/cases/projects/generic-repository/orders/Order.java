package orders;
public class Order {
  public int lines; //= lines guarded this
  public long total, tax;
  public synchronized void add(long price) { lines++; total += price; tax += price / 5; }
  public synchronized long gross() { return total + tax; }
}
