// A value is set up once under the lock, by a method that every reader calls first.
public class SetUpOnDemand {
  private String[] names; //= names unverified
  private String[] others;
  private synchronized void loadNames() { if (names == null) names = new String[] { "a" }; }
  private synchronized void loadOthers() { if (others == null) others = new String[] { "b" }; }
  public int count() { loadNames(); return names.length; }
  public int countOthers() { if (others == null) loadOthers(); return 1; } //! race others
}
