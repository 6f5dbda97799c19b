package text;
import base.Buffer;
public class Editor {
  private int marks; //= text.Editor.marks unverified
  public class Line extends Buffer {
    private int size; //= Line.size unverified
    private int limit;
    public void type() { size++; limit++; marks++; }
    public int capacity() { return super.limit; } //! race base.Buffer.limit
  }
}
