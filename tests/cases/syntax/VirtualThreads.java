// The thread builders of Java 21 start threads too.
public class VirtualThreads {
  private static int virtual; //~ race virtual
  private static int built; //~ race built
  private static int locked; //= locked guarded VirtualThreads.class
  private static synchronized void count() { locked++; }
  public static void main(String[] args) {
    for (int i = 0; i < 10; i++) {
      Thread.startVirtualThread(() -> virtual++);
      Thread.ofPlatform().name("worker").start(() -> built++);
      Thread.ofVirtual().start(VirtualThreads::count);
    }
  }
}
