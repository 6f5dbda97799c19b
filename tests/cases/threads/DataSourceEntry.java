// Many threads ask one data source for connections.
import java.sql.Connection;
public abstract class DataSourceEntry implements javax.sql.DataSource { //~ race handedOut
  private int handedOut;
  @Override public Connection getConnection() { handedOut++; return null; }
}
