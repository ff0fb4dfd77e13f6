package dev.hornbeam.command.run;

import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.TableFile;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Shows a load's progress to a person, and writes its bad rows to the rejects file. */
public final class LoadMonitor implements TableFile.Listener, AutoCloseable {
    private static final long NANOS_BETWEEN_UPDATES = 500_000_000;
    private static final int REASONS_SHOWN = 10;

    private final Terminal terminal;
    private final @Nullable Path rejectsFile;
    private @Nullable Writer rejects;
    private long rejected;
    private long shownAtNanos = System.nanoTime();
    private boolean showing;

    public LoadMonitor(Terminal terminal, @Nullable Path rejectsFile, Collection<Path> inputs) {
        this.terminal = terminal;
        this.rejectsFile = rejectsFile;
        try {
            for (Path input : inputs) {
                if (rejectsFile != null
                        && Files.exists(rejectsFile)
                        && Files.exists(input)
                        && Files.isSameFile(input, rejectsFile)) {
                    throw new UsageException("--rejects would overwrite " + input + ", which is being loaded");
                }
            }
            rejects = rejectsFile == null ? null : Files.newBufferedWriter(rejectsFile);
        } catch (IOException failure) {
            throw FileProblems.unwritable(String.valueOf(rejectsFile), failure);
        }
    }

    public boolean takesRejects() {
        return rejects != null;
    }

    /** Each row is flushed, so that the load cannot commit without it having been kept. */
    @Override
    public boolean reject(long line, String row, String reason) {
        if (rejects == null) {
            return false;
        }
        try {
            rejects.append(row).append('\n').flush();
        } catch (IOException failure) {
            throw FileProblems.unwritable(String.valueOf(rejectsFile), failure);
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
                            + rejectsFile);
        }
    }
}
