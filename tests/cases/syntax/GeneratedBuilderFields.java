// The fields that a builder names are generated, and are not those of the class around it.
@lombok.Builder public class GeneratedBuilderFields {
  private int port; //= port guarded this
  public synchronized void start() { port++; }
  public static class GeneratedBuilderFieldsBuilder { public boolean isValid() { return port > 0; } }
}
