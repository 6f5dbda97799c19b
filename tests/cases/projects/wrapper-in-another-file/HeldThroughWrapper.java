public class HeldThroughWrapper {
  private final Wrapper wrapper = new Wrapper();
  public synchronized void add(int n) { wrapper.part.value += n; }
  public synchronized int get() { return wrapper.part.value; }
  public void slip(int n) { wrapper.part.value += n; }
}
