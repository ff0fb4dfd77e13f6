package dev.hornbeam.bench;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/**
 * One whole process, from its start to its end.
 *
 * @param peakMegabytes zero where GNU time is not installed
 * @param failure empty if it finished
 */
record Timing(double seconds, long peakMegabytes, String failure) {
    private static final Path GNU_TIME = Path.of("/usr/bin/time");

    static List<String> words(Object... words) {
        return Arrays.stream(words).map(String::valueOf).toList();
    }

    static boolean isInstalled(String program) {
        return Arrays.stream(Objects.toString(System.getenv("PATH"), "").split(File.pathSeparator, -1))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
    }

    /** The run of median time. One that fails is not repeated. */
    static Timing median(List<String> command, Path output, int runs, int timeout)
            throws IOException, InterruptedException {
        List<Timing> timings = new ArrayList<>();
        while (timings.size() < runs) {
            Timing timing = once(command, output, timeout);
            if (!timing.finished()) {
                return timing;
            }
            timings.add(timing);
        }
        timings.sort(Comparator.comparingDouble(Timing::seconds));
        return timings.get(runs / 2);
    }

    static Timing once(List<String> command, Path output, int timeout) throws IOException, InterruptedException {
        Path memory = output.resolveSibling("peak-memory");
        Path errors = output.resolveSibling("errors");
        List<String> measured =
                new ArrayList<>(Files.isExecutable(GNU_TIME) ? words(GNU_TIME, "-f", "%M", "-o", memory) : List.of());
        measured.addAll(command);
        long start = System.nanoTime();
        Process process = new ProcessBuilder(measured)
                .redirectOutput(output.toFile())
                .redirectError(errors.toFile())
                .start();
        if (!process.waitFor(timeout, TimeUnit.SECONDS)) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly().waitFor();
            return new Timing(timeout, 0, "over " + timeout);
        }
        double seconds = (System.nanoTime() - start) / 1e9;
        if (process.exitValue() != 0) {
            System.err.println(String.join(" ", command) + "\n"
                    + Files.readString(errors).lines().limit(3).collect(joining("\n")));
            return new Timing(seconds, 0, "failed");
        }
        return new Timing(
                seconds,
                Files.isExecutable(GNU_TIME)
                        ? Long.parseLong(Files.readString(memory).strip()) / 1024
                        : 0,
                "");
    }

    boolean finished() {
        return failure.isEmpty();
    }

    @Override
    public String toString() {
        return finished()
                ? String.format(Locale.ROOT, "%.2f", seconds) + (peakMegabytes > 0 ? " (" + peakMegabytes + ")" : "")
                : failure;
    }
}
