// A lock taken before publication says nothing about sharing afterwards.
public class LockedOnlyInConstruction {
  private int cursor; //= cursor unverified
  public LockedOnlyInConstruction(int start) { synchronized (this) { cursor = start; } }
  public int next() { return cursor++; }
}
