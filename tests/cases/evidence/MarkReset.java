// mark and reset are synchronized only because InputStream's are; the stream is for one thread.
import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;
public class MarkReset {
  public static class In extends java.io.FilterInputStream {
    private long count, mark;
    public In(java.io.InputStream i) { super(i); }
    @Override public int read() throws java.io.IOException { count++; return in.read(); } //= count unverified
    @Override public synchronized void mark(int n) { mark = count; }
    @Override public synchronized void reset() { count = mark; }
  }
}
