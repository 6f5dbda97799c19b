// Two holders are given the same part.
class Budget { int left; } //= left racy|unverified //? race
class Team {
  private final Budget budget;
  Team(Budget budget) { this.budget = budget; }
  synchronized void spend() { budget.left--; }
}
public class OnePartInTwoHolders {
  private final Team red, blue;
  public OnePartInTwoHolders() { Budget budget = new Budget(); red = new Team(budget); blue = new Team(budget); }
  public void red() { red.spend(); }
  public void blue() { blue.spend(); }
}
