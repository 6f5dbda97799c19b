// Pattern variables have types and can be locked, and a guard is code like any other.
public class PatternSwitch {
  public sealed interface Device permits Lamp, Fan {}
  public static final class Lamp implements Device {
    private int brightness; //= brightness guarded this
    public synchronized void dim() { brightness--; }
  }
  public static non-sealed class Fan implements Device {
    private int speed;
    public synchronized void faster() { speed++; }
    public synchronized void stop() { speed = 0; }
  }
  public static int power(Device device) {
    return switch (device) {
      case null -> 0;
      case Lamp lamp -> { synchronized (lamp) { yield lamp.brightness; } }
      case Fan fan when fan.speed > 2 -> 40; //! race speed
      case Fan fan -> 10;
    };
  }
}
