// A relative get moves a buffer's position.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class BufferGet {
  private final java.nio.ByteBuffer b = java.nio.ByteBuffer.allocate(99); //~ race b
  public void go(ExecutorService e) { e.execute(() -> b.getInt()); e.execute(() -> b.getInt()); }
}
