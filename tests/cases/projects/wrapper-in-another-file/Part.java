// A part is two fields away from the holder that locks it, and one use misses the lock.
class Part { int value; } //= value racy //~ race
class Wrapper { final Part part = new Part(); }
