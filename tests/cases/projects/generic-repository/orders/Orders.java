package orders;
public class Orders extends data.Repository<String, Order> {}
