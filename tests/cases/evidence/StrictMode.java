// With --strict, a field that is merely unproved is a finding, and a race is still a race.
//@ --strict
import java.util.*;
public class StrictMode {
  private final Object[] stripes = {new Object(), new Object()};
  private final int[] striped = new int[2]; //! unverified striped
  private final List<String> plain = new ArrayList<>(); //! unverified plain
  private int setting; //! unverified setting
  private volatile boolean closed;
  private int proved, raced;
  public void hit(int i) { synchronized (stripes[i]) { striped[i]++; } }
  public void add(String s) { if (!closed) plain.add(s); }
  public void close() { closed = true; }
  public void setSetting(int setting) { this.setting = setting; }
  public synchronized void step() { proved += setting; raced++; }
  public int raced() { return raced; } //! race raced
}
