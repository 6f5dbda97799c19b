// An immutable class may cache a value racily only where it says so.
import com.google.errorprone.annotations.Immutable;
import com.google.errorprone.annotations.concurrent.LazyInit;
@Immutable
public final class LazyInitialisation {
  private final String text;
  @LazyInit private int hash;
  private String upper; //~ race upper
  public LazyInitialisation(String text) { this.text = text; }
  public int hash() {
    int known = hash;
    if (known == 0) hash = known = text.hashCode();
    return known;
  }
  public String upper() {
    if (upper == null) upper = text.toUpperCase();
    return upper;
  }
}
