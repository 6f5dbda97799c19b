// A servlet is set up once by init, then serves every request at the same time.
import jakarta.servlet.http.*;
import java.text.SimpleDateFormat;
import java.util.Date;
public class ServletHandlers extends HttpServlet {
  private String greeting; //= greeting read-shared
  private int visits; //~ race visits
  private final SimpleDateFormat day = new SimpleDateFormat("EEEE"); //~ race day
  @Override public void init() { greeting = getInitParameter("greeting"); }
  @Override protected void doGet(HttpServletRequest request, HttpServletResponse response) {
    response.setHeader("Greeting", greeting + visits++ + day.format(new Date()));
  }
}
