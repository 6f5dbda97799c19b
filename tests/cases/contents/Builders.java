// Library objects that look read-only, such as a date format, change when used.
import java.text.SimpleDateFormat;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Date;
public class Builders {
  private final StringBuilder log = new StringBuilder();
  private final StringBuffer safeLog = new StringBuffer(); //= safeLog final
  private final SimpleDateFormat format = new SimpleDateFormat("HH:mm");
  private final DateTimeFormatter safeFormat = DateTimeFormatter.ISO_INSTANT; //= safeFormat final
  public synchronized void note(Date when) { log.append(format.format(when)); }
  public synchronized void mark(Date when) { log.insert(0, format.format(when)); }
  public void noteSafely(Instant when) { safeLog.append(safeFormat.format(when)); }
  public String text() { return log.toString(); } //! race log
  public String stamp(Date when) { return format.format(when); } //! race format
}
