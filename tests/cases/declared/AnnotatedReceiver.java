// A receiver parameter takes no argument, annotated or not.
public class AnnotatedReceiver {
  @Holding("this") void step(@GuardSatisfied AnnotatedReceiver this) {}
  public void run() {
    step(); //! guard-violation step
  }
}
