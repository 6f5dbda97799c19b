// A cycle of three is one finding, and a chain with no way back is none.
public class Rings {
  private static final Object A = new Object(), B = new Object(), C = new Object(), D = new Object();
  public void ab() { synchronized (A) { b(); } }
  public void bc() { synchronized (B) { synchronized (C) { } } }
  public void ca() { synchronized (C) { synchronized (A) { } } } //! lock-order ca
  public void ad() { synchronized (A) { synchronized (D) { } } }
  public void cd() { synchronized (C) { synchronized (D) { } } }
  private void b() { synchronized (B) { } }
}
