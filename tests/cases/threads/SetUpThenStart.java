// Fields that one method sets up for another to start a task on are no race; a later change is.
import java.util.Map;
public class SetUpThenStart {
  private String user, realm; //= user unverified
  private long interval; //~ race interval
  public void configure(Map<String, String> settings) { user = settings.get("user"); realm = settings.get("realm"); }
  public void setInterval(long interval) { this.interval = interval; }
  public void login() {
    new Thread(() -> { while (true) System.out.println(user + realm + interval); }).start();
  }
}
