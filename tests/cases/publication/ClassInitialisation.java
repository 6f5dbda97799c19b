// A table filled while the class initialises is read freely; one filled lazily is not.
import java.util.*;
public class ClassInitialisation {
  private static final Map<String, Integer> UNITS = new HashMap<>(); //= UNITS read-shared|final
  private static final Map<String, Integer> CUSTOM = new HashMap<>();
  private static int largest; //= largest read-shared
  static {
    define("k", 1_000);
    define("M", 1_000_000);
  }
  private static void define(String unit, int size) { UNITS.put(unit, size); largest = size; }
  public static synchronized void register(String unit, int size) { CUSTOM.put(unit, size); }
  public static synchronized void unregister(String unit) { CUSTOM.remove(unit); }
  public static int standard(String unit) { return UNITS.getOrDefault(unit, largest); }
  public static Integer custom(String unit) { return CUSTOM.get(unit); } //! race CUSTOM
}
