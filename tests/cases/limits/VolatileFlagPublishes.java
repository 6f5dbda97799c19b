// Known false alarm. A value is written once before a volatile flag and read after it.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class VolatileFlagPublishes {
  private volatile boolean done; private Object value;
  public Object get() { if (!done) { synchronized (this) { if (!done) { value = new Object(); done = true; } } } return value; } //+ race value
}
