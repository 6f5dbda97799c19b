// A large class for one thread has one synchronized method. What is mostly locked in it still counts.
public class SeldomLocks {
  private int year; //= year unverified
  private int uses;
  public synchronized int snapshot() { uses++; return year; }
  public synchronized void forget() { uses = 0; }
  public int uses() { return uses; } //! race uses
  public void a() { year++; }
  public void b() { year--; }
  public void c() { year = 0; }
  public int d() { return year; }
  public int e() { return year / 10; }
  public int f() { return year / 100; }
  public boolean g() { return year > 0; }
  public boolean h() { return year % 4 == 0; }
}
