// A field that guards itself must be read to be locked, whether or not it is final.
import java.util.*;
public class ItselfLockRead {
  @GuardedBy("itself") List<String> names = new ArrayList<>();
  public void add(String s) {
    synchronized (names) { names.add(s); }
  }
  public void addUnlocked(String s) {
    names.add(s); //! guard-violation names
  }
}
