// A subclass's field hides the inherited one, and a package-private field is not inherited abroad.
package base;
public class Buffer {
  protected int size; //= base.Buffer.size guarded this
  protected int limit;
  int marks; //= base.Buffer.marks guarded this
  public synchronized void put() { size++; limit++; marks++; }
  public synchronized int room() { return limit - size - marks; }
}
