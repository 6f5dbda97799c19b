package jobs; //~ syntax
public class Merged {
  public void offer(Queue queue) {
    queue.waiting += ) ( = 1;
  }
}
