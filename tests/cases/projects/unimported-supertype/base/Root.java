package base;
public abstract class Root {
  protected final Object lock = new Object();
}
