// readObject and clone construct their result; the object being cloned is still shared.
import java.io.*;
public class CloneAndReadObject implements Cloneable, Serializable {
  private static final long serialVersionUID = 1;
  private transient int modifications; //= modifications guarded this
  private int size;
  public synchronized void add() { size++; modifications++; }
  public synchronized int state() { return size + modifications; }
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    modifications = 0;
  }
  @Override public CloneAndReadObject clone() throws CloneNotSupportedException {
    CloneAndReadObject copy = (CloneAndReadObject) super.clone();
    copy.modifications = 0;
    return copy;
  }
  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    out.writeInt(size); //! race size
  }
}
