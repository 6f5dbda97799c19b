// A lock expression that is too rich to follow is ignored, and is not taken for an empty one.
public class QuotedGuard {
  Object lockFor(String key) { return this; }
  @Holding("lockFor(\"users\")") void update() {}
  @Holding("") void reset() {} //! invalid-annotation reset
}
