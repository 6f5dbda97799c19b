package billing;
import orders.Orders;
public class Invoices {
  public int lines(Orders orders, String id) {
    var order = orders.find(id).orElseThrow();
    synchronized (order) { return order.lines; }
  }
  public long total(Orders orders, String id) { return orders.find(id).get().total; } //! race orders.Order.total
  public long tax(Orders orders, String id) {
    return orders.find(id).map(order -> order.tax).orElse(0L); //! race orders.Order.tax
  }
}
