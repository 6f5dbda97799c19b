package base;
public abstract class Middle extends Root {}
