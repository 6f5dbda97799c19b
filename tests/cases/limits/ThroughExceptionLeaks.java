// Known miss. An exception carries the guarded part out of the lock.
class Attempt { int failures; } //- race
class Refused extends Exception {
  final Attempt attempt;
  Refused(Attempt attempt) { this.attempt = attempt; }
}
public class ThroughExceptionLeaks {
  private final Attempt attempt = new Attempt();
  private synchronized void connect() throws Refused { if (attempt.failures++ > 3) throw new Refused(attempt); }
  public void run() {
    try { connect(); } catch (Refused refused) { refused.attempt.failures = 0; }
  }
}
