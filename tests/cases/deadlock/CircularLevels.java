// Levels that are each below the other are no order.
public class CircularLevels { //~ invalid-annotation
  //# lock_level a < b
  //# lock_level b < a
}
