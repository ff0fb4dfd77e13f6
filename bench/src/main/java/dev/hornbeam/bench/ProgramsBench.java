package dev.hornbeam.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Times other people's programs, as they are, beside compiled Soufflé. */
final class ProgramsBench {
    /** A shorter run says more about starting Java than about either engine. */
    private static final double SECONDS_OF_A_LONG_RUN = 2;

    /** {@code sizes} has the lines of each file that was written, and how often each line was printed. */
    private record Run(Timing timing, Map<String, Long> sizes) {}

    private final Bench bench;

    ProgramsBench(Bench bench) {
        this.bench = bench;
    }

    void run() throws IOException, InterruptedException {
        Bench.heading("program", "hornbeam", "souffle", "times Soufflé");
        List<Double> ratios = new ArrayList<>();
        for (Path folder : entries(requireNonNull(bench.programs, "give --programs DIR"))) {
            String name = String.valueOf(folder.getFileName());
            Path program = folder.resolve(name + ".dl");
            if (Files.exists(program) && (bench.workloadNames.isEmpty() || bench.workloadNames.contains(name))) {
                Path facts = folder.resolve("facts");
                Run own = time(bench.hornbeam("run", program, "-F", facts, "--overwrite"));
                Run peer = time(Peer.compiled(program, facts, bench));
                boolean bothFinished = own.timing().finished() && peer.timing().finished();
                if (bothFinished && !own.sizes().equals(peer.sizes())) {
                    throw new IllegalStateException(
                            name + " gave " + peer.sizes() + " on Soufflé, and " + own.sizes() + " on Hornbeam");
                }
                double ratio = peer.timing().seconds() / own.timing().seconds();
                Bench.row(name, own.timing(), peer.timing(), bothFinished ? (Object) ratio : "");
                // A run that was stopped counts as the time that it was given.
                if (peer.timing().seconds() >= SECONDS_OF_A_LONG_RUN) {
                    ratios.add(ratio);
                }
            }
        }
        System.out.printf(
                Locale.ROOT,
                "%nOn the %d that take Soufflé %.0f s or more: geometric mean %.2f, worst %.2f.%n",
                ratios.size(),
                SECONDS_OF_A_LONG_RUN,
                Math.exp(ratios.stream().mapToDouble(Math::log).average().orElse(Double.NaN)),
                ratios.stream().mapToDouble(ratio -> ratio).min().orElse(Double.NaN));
    }

    private Run time(List<String> command) throws IOException, InterruptedException {
        Path written = Files.createTempDirectory(bench.folder, "outputs");
        Path printed = bench.folder.resolve("output");
        Timing timing = bench.time(
                Stream.concat(command.stream(), Stream.of("-D", written.toString()))
                        .toList(),
                printed);
        Map<String, Long> sizes = new TreeMap<>();
        Files.readAllLines(printed).forEach(line -> sizes.merge(line, 1L, Long::sum));
        for (Path file : entries(written)) {
            String name = String.valueOf(file.getFileName());
            if (!name.startsWith(".")) {
                sizes.put(name, Races.lines(file));
            }
            Files.delete(file);
        }
        Files.delete(written);
        return new Run(timing, sizes);
    }

    private static List<Path> entries(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        }
    }
}
