// A copy of a holder gets a part of its own.
//@ --strict
class Position { int offset; } //= offset guarded
public class CopiedByConstructor {
  private final Position position = new Position();
  public synchronized void skip() { position.offset++; }
  public synchronized CopiedByConstructor fork() { return new CopiedByConstructor(); }
}
