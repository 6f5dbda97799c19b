// A lock that was made as one class is not an object of its subclass.
public class ExactClasses {
  static class Table { synchronized void put() { } }
  public static class Settings extends Table { public synchronized void reload() { refresh(); } }
  private static final Table NAMES = new Table();
  static synchronized void refresh() { NAMES.put(); }
}
