package dev.hornbeam.command.run;

/** The command line makes no sense, in a way that the parser could not see. */
public final class UsageException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UsageException(String message) {
        super(message);
    }
}
