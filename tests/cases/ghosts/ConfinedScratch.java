// A scratch object is passed down and dropped.
//@ --strict
class Scratch { int depth; } //= depth thread-local|read-shared
public class ConfinedScratch {
  private static void walk(Scratch scratch, int n) { scratch.depth++; if (n > 0) walk(scratch, n - 1); }
  public static int measure(int n) {
    Scratch scratch = new Scratch();
    walk(scratch, n);
    return scratch.depth;
  }
}
