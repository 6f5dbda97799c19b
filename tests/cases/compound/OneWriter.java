// A volatile that only one thread writes needs no lock, however many read it.
public class OneWriter {
  static volatile int progress, shared;
  public static void main(String[] args) {
    new Thread(() -> { for (int i = 0; i < 9; i++) progress++; }).start();
    for (int i = 0; i < 2; i++) new Thread(() -> shared++).start(); //! check-then-act main
    System.out.println(progress + shared);
  }
}
