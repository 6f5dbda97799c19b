// A public method adopts a part that its caller may also give to another holder.
import java.util.*;
public class AdoptedInput {
  public static class Item { int count; } //= count racy|unverified //? race
  private final List<Item> items = new ArrayList<>();
  public synchronized void add(Item item) { items.add(item); }
  public synchronized void restock() { for (Item item : items) item.count++; }
}
