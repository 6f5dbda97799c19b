// Overrides change the argument while the caller holds its lock.
//@ --strict
class Order { int price; } //= price guarded
interface Discount { void apply(Order order); default void expire() {} }
class Flat implements Discount { public void apply(Order order) { order.price -= 5; } }
class Seasonal implements Discount {
  public void apply(Order order) { order.price /= 2; }
}
public class OverrideUsesArgument {
  private final Order order = new Order();
  private final Discount discount;
  public OverrideUsesArgument(boolean sale) { discount = sale ? new Seasonal() : new Flat(); }
  public synchronized void apply() { discount.apply(order); }
  public synchronized int price() { return order.price; }
  public void expire() { discount.expire(); }
}
