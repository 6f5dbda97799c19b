package store;
public class Loader {
  public void load(Table table) { synchronized (table) { table.deleteLocked(); table.insertLocked(); } }
}
