// One case may list several patterns.
public class SeveralPatterns {
  public sealed interface Event {}
  public record Opened() implements Event {}
  public record Resumed(int at) implements Event {}
  public record Closed() implements Event {}
  public record Lost(String why) implements Event {}
  private int starts; //= starts guarded this
  private int stops;
  public synchronized int live() { return starts - stops; }
  public synchronized void reset() { starts = 0; stops = 0; }
  public void on(Event event) {
    switch (event) {
      case Opened _, Resumed _ -> { synchronized (this) { starts++; } }
      case Closed(), Lost(_) -> stops++; //! race stops
    }
  }
}
