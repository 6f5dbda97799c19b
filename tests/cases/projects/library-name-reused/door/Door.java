package door;
import java.util.concurrent.locks.*;
public class Door {
  private final Lock bolt = new Lock();
  private int turns; //= turns unverified
  public void turn() { bolt.lock(); try { turns++; } finally { bolt.unlock(); } }
}
