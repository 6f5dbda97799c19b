// A map that was handed in may or may not be thread-safe, so changing it proves nothing.
import java.util.Map;
public class UnknownContents {
  private final Map<String, String> given; //= given unverified
  public UnknownContents(Map<String, String> given) { this.given = given; }
  public void put(String key) { given.put(key, key); }
  public String get(String key) { return given.get(key); }
}
