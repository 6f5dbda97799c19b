final class Persistence {
  static void write(Store store, String name) { if (name != null) store.put(name); }
}
