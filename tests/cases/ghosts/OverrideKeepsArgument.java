// One override keeps its argument, and changes it later.
class Order { int price; } //= price racy //~ race
interface Discount { void apply(Order order); default void expire() {} }
class Flat implements Discount { public void apply(Order order) { order.price -= 5; } }
class Seasonal implements Discount {
  private volatile Order last;
  public void apply(Order order) { last = order; }
  public void expire() { last.price *= 2; }
}
public class OverrideKeepsArgument {
  private final Order order = new Order();
  private final Discount discount;
  public OverrideKeepsArgument(boolean sale) { discount = sale ? new Seasonal() : new Flat(); }
  public synchronized void apply() { discount.apply(order); }
  public synchronized int price() { return order.price; }
  public void expire() { discount.expire(); }
}
