// A public method takes a value and builds the part itself.
//@ --strict
import java.util.*;
public class OwnInput {
  public static class Item { int count; } //= count guarded
  private final List<Item> items = new ArrayList<>();
  public synchronized void add() { items.add(new Item()); }
  public synchronized void restock() { for (Item item : items) item.count++; }
}
