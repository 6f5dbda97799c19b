package impl;
import java.util.*;
public class LockedRegistry implements api.Registry {
  private final Set<String> names = new HashSet<>(); //= LockedRegistry.names guarded this
  @Override public synchronized void register(String name) { names.add(name); }
}
