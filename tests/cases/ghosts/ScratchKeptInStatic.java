// A scratch object is kept in a static for the next caller.
class Scratch { int depth; } //= depth racy|unverified //? race
public class ScratchKeptInStatic {
  private static volatile Scratch spare;
  private static void walk(Scratch scratch, int n) { scratch.depth++; if (n > 0) walk(scratch, n - 1); }
  public static int measure(int n) {
    Scratch scratch = spare != null ? spare : new Scratch();
    walk(scratch, n);
    spare = scratch; //! check-then-act measure
    return scratch.depth;
  }
}
