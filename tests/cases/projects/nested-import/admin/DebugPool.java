package admin;
public class DebugPool extends pool.Pool {
  public int inherited(Slot slot) { return slot.inherited; } //! race pool.Pool.Slot.inherited
  public int qualified(Object slot) { return ((pool.Pool.Slot) slot).qualified; } //! race pool.Pool.Slot.qualified
}
