package dev.hornbeam.command.run;

import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.TableFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Shows a load's progress to a person, and writes its bad rows to the rejects file. */
public final class LoadMonitor implements TableFile.Listener, AutoCloseable {
    private static final long NANOS_BETWEEN_UPDATES = 500_000_000;
    private static final int REASONS_SHOWN = 10;

    private final Terminal terminal;
    private final @Nullable RejectsFile rejects;
    private long rejected;
    private long shownAtNanos = System.nanoTime();
    private boolean showing;

    public LoadMonitor(Terminal terminal, @Nullable Path rejectsFile, OutputFiles outputs, Collection<Path> inputs) {
        this.terminal = terminal;
        try {
            this.rejects = rejectsFile == null ? null : new RejectsFile(rejectsFile, outputs, inputs);
        } catch (IOException failure) {
            throw FileProblems.unwritable(String.valueOf(rejectsFile), failure);
        }
    }

    public boolean takesRejects() {
        return rejects != null;
    }

    @Override
    public boolean reject(long line, String row, String reason) {
        if (rejects == null) {
            return false;
        }
        try {
            rejects.add(row);
        } catch (IOException failure) {
            throw FileProblems.unwritable(rejects.name, failure);
        }
        if (++rejected <= REASONS_SHOWN) {
            clear();
            terminal.err().println("rejected line " + line + ": " + reason);
        }
        return true;
    }

    @Override
    public void progress(String stage, long rows) {
        if (terminal.interactive() && System.nanoTime() - shownAtNanos > NANOS_BETWEEN_UPDATES) {
            shownAtNanos = System.nanoTime();
            showing = true;
            terminal.err().printf(Locale.ROOT, "\r%s: %,d rows\033[K", stage, rows);
        }
    }

    private void clear() {
        terminal.err().print(showing ? "\r\033[K" : "");
        showing = false;
    }

    @Override
    public void close() throws IOException {
        clear();
        if (rejects != null) {
            rejects.close();
            terminal.err()
                    .println("set " + rejected + (rejected == 1 ? " bad row" : " bad rows") + " aside in "
                            + rejects.name);
        }
    }
}
