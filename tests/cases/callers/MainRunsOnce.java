// main does not run beside itself, so what only it touches is safe although it sometimes locks.
public class MainRunsOnce {
  private static int parsed; //= parsed thread-local|read-shared
  private static synchronized void parse(String argument) { parsed += argument.length(); }
  public static void main(String[] args) {
    parsed = 0;
    for (String argument : args) parse(argument);
    System.out.println(parsed);
  }
}
