// Two holders are each given a part of their own.
//@ --strict
class Budget { int left; } //= left guarded
class Team {
  private final Budget budget;
  Team() { this.budget = new Budget(); }
  synchronized void spend() { budget.left--; }
}
public class OnePartEach {
  private final Team red, blue;
  public OnePartEach() { red = new Team(); blue = new Team(); }
  public void red() { red.spend(); }
  public void blue() { blue.spend(); }
}
