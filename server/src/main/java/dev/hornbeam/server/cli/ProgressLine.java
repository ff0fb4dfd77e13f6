package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.command.output.TableOutput;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.engine.limit.Progress;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.language.function.Texts;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Tells a person how far a long query has got, on a line that goes away before anything else is printed. */
final class ProgressLine {
    private static final Duration FIRST_AFTER = Duration.ofSeconds(1);
    private static final Duration BETWEEN_UPDATES = Duration.ofMillis(250);

    /** Prints only through the terminal that it is given. */
    interface Task {
        void run(Terminal terminal) throws IOException;
    }

    private final PrintStream screen;
    private final CountDownLatch stopped = new CountDownLatch(1);
    private boolean isShown;

    private ProgressLine(PrintStream screen) {
        this.screen = screen;
    }

    static void during(Terminal terminal, Supplier<Optional<Progress.Report>> progress, Task task) throws IOException {
        if (!terminal.interactive()) {
            task.run(terminal);
            return;
        }
        ProgressLine line = new ProgressLine(terminal.err());
        Threads.start(() -> line.follow(progress));
        try {
            task.run(new Terminal(
                    terminal.in(),
                    line.new Clearing(terminal.out(), true),
                    new PrintStream(line.new Clearing(terminal.err(), false), true, UTF_8),
                    true,
                    terminal.environment()));
        } finally {
            line.clear(true);
        }
    }

    private void follow(Supplier<Optional<Progress.Report>> progress) {
        long start = System.nanoTime();
        try {
            for (Duration wait = FIRST_AFTER;
                    !stopped.await(wait.toMillis(), TimeUnit.MILLISECONDS);
                    wait = BETWEEN_UPDATES) {
                String seconds = String.format(Locale.ROOT, "%.1f s", (System.nanoTime() - start) / 1e9);
                show(progress.get().map(ProgressLine::words).orElse("") + seconds);
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private static String words(Progress.Report report) {
        return report.group().isEmpty()
                ? ""
                : String.format(
                        Locale.ROOT,
                        "%s: %s%,d rows, ",
                        TableOutput.printable(Texts.left(report.group(), 30)),
                        report.round() == 0 ? "" : String.format(Locale.ROOT, "round %,d, ", report.round()),
                        report.rows());
    }

    private synchronized void show(String text) {
        if (stopped.getCount() > 0) {
            screen.print("\r" + text + "\033[K");
            screen.flush();
            isShown = true;
        }
    }

    private synchronized void clear(boolean forGood) {
        if (forGood) {
            stopped.countDown();
        }
        if (isShown) {
            screen.print("\r\033[K");
            screen.flush();
            isShown = false;
        }
    }

    /** Once answers are being printed, they show that the query is alive. A warning only takes the line's place for now. */
    private final class Clearing extends FilterOutputStream {
        private final boolean forGood;

        Clearing(OutputStream out, boolean forGood) {
            super(out);
            this.forGood = forGood;
        }

        @Override
        public void write(int next) throws IOException {
            clear(forGood);
            out.write(next);
        }

        @Override
        public void write(byte[] bytes, int from, int length) throws IOException {
            clear(forGood);
            out.write(bytes, from, length);
        }
    }
}
