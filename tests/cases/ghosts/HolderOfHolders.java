// The lock is three objects away from the field.
//@ --strict
class Cell { int value; } //= value guarded
class Row { final Cell first = new Cell(); void clear() { first.value = 0; } }
class Sheet { final Row header = new Row(); void clear() { header.clear(); } }
public class HolderOfHolders {
  private final Sheet sheet = new Sheet();
  public synchronized void clear() { sheet.clear(); }
  public synchronized int get() { return sheet.header.first.value; }
  public void set(int value) { synchronized (this) { sheet.header.first.value = value; } }
}
