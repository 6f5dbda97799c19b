package web;
public class Link {
  public int sent; //= web.Link.sent unverified
}
