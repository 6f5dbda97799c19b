// Two threads that each keep to their own field are safe; the field they share is not.
public class TwoRoots {
  private int produced; //= produced thread-local
  private int consumed; //= consumed thread-local
  private int backlog; //~ race backlog
  private void produce() { produced++; backlog++; }
  private void consume() { consumed++; backlog--; }
  public static void main(String[] args) {
    TwoRoots line = new TwoRoots();
    new Thread(line::produce).start();
    new Thread(() -> line.consume()).start();
  }
}
