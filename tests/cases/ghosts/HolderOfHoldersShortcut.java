// A second path to the innermost object takes another lock.
class Cell { int value; } //= value racy|unverified //? race
class Row { final Cell first = new Cell(); void clear() { first.value = 0; } }
class Sheet { final Row header = new Row(); void clear() { header.clear(); } }
public class HolderOfHoldersShortcut {
  private final Sheet sheet = new Sheet();
  public synchronized void clear() { sheet.clear(); }
  public synchronized int get() { return sheet.header.first.value; }
  public void set(int value) { synchronized (sheet) { sheet.header.first.value = value; } }
}
