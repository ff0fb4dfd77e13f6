package dev.hornbeam.command.run;

/** An error that is in words already, with the exit status for it. */
public class ReportedFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    protected final int status;

    protected ReportedFailure(String text, int status) {
        super(text);
        this.status = status;
    }
}
