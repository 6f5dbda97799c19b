// An anonymous action that a constructor runs at once is part of the construction.
import java.security.*;
public class ActionInConstructor {
  private String url; //= url guarded this
  public ActionInConstructor(String given) throws PrivilegedActionException {
    AccessController.doPrivileged(new PrivilegedExceptionAction<Void>() {
      public Void run() { url = given; return null; }
    });
  }
  public synchronized void move(String to) { url = to; }
}
