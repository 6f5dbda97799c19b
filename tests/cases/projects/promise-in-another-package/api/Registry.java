// An interface's promise binds an implementation that never repeats it.
package api;
import javax.annotation.concurrent.ThreadSafe;
@ThreadSafe
public interface Registry {
  void register(String name);
}
