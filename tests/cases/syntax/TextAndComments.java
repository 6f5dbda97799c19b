// Code inside a text block, a string or a comment is not code.
public class TextAndComments {
  private int größe; //= größe guarded this
  private int count;
  public synchronized void grow() { größe++; count++; }
  public synchronized int sum() { return größe + count; }
  public String sample() {
    /* größe++; synchronized (this) { */
    return """
        größe = 0; synchronized (this) { \""" "
        """ + '{' + "größe\"" + count; //! race count
  }
}
