// A field stops being a mere setting once anything but its plain setter writes it.
public class SettingOrState {
  private int timeout; //= timeout unverified
  private int budget;
  public void setTimeout(int timeout) { this.timeout = timeout; }
  public void setBudget(int budget) { this.budget = budget; } //! race budget
  public synchronized boolean spend() { budget -= timeout; return budget > 0; }
}
