// A JAX-RS resource is made anew for each request unless it is a singleton.
import jakarta.inject.Singleton;
import jakarta.ws.rs.*;
public class ResourceScopes {
  @Path("/fresh")
  public static class PerRequest {
    private int steps; //= steps unverified|thread-local
    @GET public int get() { return ++steps; }
  }
  @Singleton
  @Path("/shared")
  public static class Shared {
    private int requests; //~ race requests
    @GET public int get() { return ++requests; }
  }
}
