// What an overriding set-up method sets once is a setting, although it is later read under a lock.
public class PrescribedSetUp implements Store {
  private String name; //= name unverified
  private Object context; //= context unverified
  private int size;
  public void init(Object context) { this.context = context; name = context.toString(); size = 0; } //! race size
  public synchronized String put() { size++; return name + context; }
}
interface Store { void init(Object context); }
