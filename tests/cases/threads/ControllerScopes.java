// A Spring controller is a singleton unless it asks for a narrower scope.
import org.springframework.context.annotation.Scope;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.*;
public class ControllerScopes {
  @Controller
  @Scope("request")
  public static class Wizard {
    private String step; //= step unverified|thread-local
    @PostMapping("/step") public String next(String name) { step = name; return step; }
  }
  @Controller
  public static class Search {
    private String query; //~ race query
    @RequestMapping("/search") public String search(String text) { remember(text); return query; }
    private void remember(String text) { query = text.trim(); }
  }
}
