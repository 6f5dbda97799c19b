// A compact source file is a class without a header, and imports java.base by itself.
final Lock lock = new ReentrantLock();
int counted; //= counted guarded this.lock
int guessed; //~ race guessed

void count() {
  lock.lock();
  try { counted++; } finally { lock.unlock(); }
  guessed++;
}

void main() {
  new Thread(this::count).start();
  new Thread(this::count).start();
}
