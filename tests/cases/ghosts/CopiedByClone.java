// A clone shares its original's part, and locks itself.
class Position { int offset; } //= offset racy|unverified //? race
public class CopiedByClone implements Cloneable {
  private final Position position = new Position();
  public synchronized void skip() { position.offset++; }
  public synchronized CopiedByClone fork() throws CloneNotSupportedException { return (CopiedByClone) super.clone(); }
}
