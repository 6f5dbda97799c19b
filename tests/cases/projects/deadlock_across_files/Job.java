class Job {
  private final Store store;
  private final String name;
  Job(Store store, String name) { this.store = store; this.name = name; }
  void save() { if (!name.isEmpty()) Persistence.write(store, name); }
}
