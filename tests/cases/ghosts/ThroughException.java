// An exception carries only a number out of the lock.
//@ --strict
class Attempt { int failures; } //= failures guarded
class Refused extends Exception {
  final int failures;
  Refused(Attempt attempt) { failures = attempt.failures; }
}
public class ThroughException {
  private final Attempt attempt = new Attempt();
  private synchronized void connect() throws Refused { if (attempt.failures++ > 3) throw new Refused(attempt); }
  public void run() {
    try { connect(); } catch (Refused refused) { System.err.println(refused.failures); }
  }
}
