package admin;
import pool.Pool.Slot;
public class Console {
  public int leases(Slot slot) { synchronized (slot) { return slot.leases; } }
  public int imported(Slot slot) { return slot.imported; } //! race pool.Pool.Slot.imported
}
