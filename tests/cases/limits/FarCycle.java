// A call through an interface with many implementations is followed only to objects seen to reach it.
public class FarCycle {
  public interface Step { void go(); }
  static class A implements Step { public void go() { } }
  static class B implements Step { public void go() { } }
  static class C implements Step { public void go() { } }
  static class D implements Step { public void go() { } }
  public static class Runner { public synchronized void run(Step step) { step.go(); } public synchronized void halt() { } }
  public static class Halting implements Step {
    private final Runner runner;
    public Halting(Runner runner) { this.runner = runner; }
    public synchronized void go() { }
    public synchronized void stop() { runner.halt(); } //- lock-order stop
  }
}
