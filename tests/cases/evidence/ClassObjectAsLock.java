// A class object in a field is a lock for all instances, and says nothing of this one's fields.
public class ClassObjectAsLock {
  private final Class<?> turnstile;
  private String token; //= token unverified
  public ClassObjectAsLock(Class<?> turnstile) { this.turnstile = turnstile; }
  public void refresh() { synchronized (turnstile) { token = "new"; } }
  public String token() { return token; }
}
