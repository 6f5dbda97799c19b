package dev.lockcheck.core;

/** The work could not be done. The message gives the cause, and is fit to show to the user. */
public final class LockcheckException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public LockcheckException(String message) {
        super(message);
    }

    public LockcheckException(String message, Throwable cause) {
        super(message, cause);
    }
}
