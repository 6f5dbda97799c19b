package shop;
import static util.Locks.with;
import java.util.concurrent.locks.*;
import util.Hold;
public class Inventory {
  private final Lock stockLock = new ReentrantLock(), priceLock = new ReentrantLock();
  private int stock; //= stock guarded this.stockLock
  private int reserved;
  public int available() { return with(stockLock, () -> stock - reserved); }
  public void deliver(int n) { try (Hold hold = Hold.on(stockLock)) { stock += n; reserved = 0; } }
  public int reserve() { return with(priceLock, () -> ++reserved); } //! race reserved
}
