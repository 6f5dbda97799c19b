package store;
public class Reaper {
  public synchronized void reap(Table table) { table.deleteLocked(); } //! race store.Table.tombstones
}
