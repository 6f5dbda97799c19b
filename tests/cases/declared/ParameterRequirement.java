// A requirement on one parameter's lock says nothing of another's.
public class ParameterRequirement {
  static class Job {
    final Object mu = new Object();
    Object mu() { return mu; }
    @GuardedBy("mu()") void begin() {}
  }
  @GuardedBy("first.mu()")
  void both(Job first, Job second) {
    first.begin();
    second.begin(); //! guard-violation begin
  }
}
