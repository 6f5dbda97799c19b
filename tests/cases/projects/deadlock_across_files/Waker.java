class Waker implements Store.Listener {
  private final Scheduler scheduler;
  Waker(Scheduler scheduler) { this.scheduler = scheduler; }
  @Override public void flushed() { scheduler.wake(); }
}
