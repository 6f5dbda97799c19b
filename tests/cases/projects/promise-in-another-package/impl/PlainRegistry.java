package impl;
import api.Registry;
import java.util.*;
public class PlainRegistry implements Registry {
  private final Set<String> names = new HashSet<>(); //~ race impl.PlainRegistry.names
  @Override public void register(String name) { names.add(name); }
}
