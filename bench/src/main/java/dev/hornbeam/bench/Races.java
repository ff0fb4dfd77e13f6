package dev.hornbeam.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The parts that time whole processes on the workloads. A cell is seconds, and then peak memory in MB. */
final class Races {
    private static final int GROWTH = 10;
    private static final int RUNS_OF_A_START = 15;

    /** The lines that Souffle puts round a relation that it prints. */
    private static final int SOUFFLE_FRAME = 4;

    private final Bench bench;
    private final Path output;

    Races(Bench bench) {
        this.bench = bench;
        this.output = bench.folder.resolve("output");
    }

    void againstPeers(boolean rows) throws IOException, InterruptedException {
        List<Peer> peers = Arrays.stream(Peer.values())
                .filter(peer ->
                        peer.isThere(bench) && (bench.peerNames.isEmpty() || bench.peerNames.contains(peer.id())))
                .toList();
        Bench.heading(Stream.of(
                        Stream.of("workload", "answers", "hornbeam"),
                        peers.stream().map(Peer::id),
                        Stream.of("times the fastest peer"))
                .flatMap(cells -> cells)
                .toArray());
        for (Workload workload : bench.workloads()) {
            Path tables = bench.tables(workload, bench.scale);
            Timing own = run(workload.rules(), tables, rows ? "--format=csv" : "--count");
            long answers = own.finished() ? answers(rows, 1) : -1;
            List<Object> cells = new ArrayList<>(List.of(workload.id(), answers, own));
            double fastest = Double.POSITIVE_INFINITY;
            for (Peer peer : peers) {
                Optional<List<String>> command = peer.command(workload, tables, rows, bench);
                Timing timing = command.isPresent() ? bench.time(command.get(), output) : new Timing(0, 0, "cannot");
                if (timing.finished()) {
                    requireAgreement(
                            workload.id() + " on " + peer.id(),
                            answers,
                            answers(rows, peer == Peer.SOUFFLE ? SOUFFLE_FRAME : 0));
                    fastest = Math.min(fastest, timing.seconds());
                }
                cells.add(timing);
            }
            cells.add(own.finished() && Double.isFinite(fastest) ? (Object) (fastest / own.seconds()) : "");
            Bench.row(cells.toArray());
        }
    }

    /** Each question is one that a pass exists for. */
    void withoutEachPass() throws IOException, InterruptedException {
        List<String> passes = List.of("linearise", "order", "tautologies", "left-recursion", "base-first");
        Bench.heading(Stream.concat(
                        Stream.of("recursive rule and goal", "all passes"),
                        passes.stream().map(pass -> "without " + pass))
                .toArray());
        Path tables = bench.tables(Workload.CLOSURE_CYCLIC, bench.scale);
        for (String question : List.of(
                "p(X, Z), p(Z, Y). ?- p(X, Y)",
                "p(X, Z), p(Z, Y). ?- p(1, Y)",
                "edge(X, Z), p(Z, Y). ?- p(X, 1)",
                "p(X, Z), edge(Z, Y). ?- p(1, Y)",
                "p(Y, X). ?- p(1, Y)")) {
            String rules = "p(X, Y) :- edge(X, Y). p(X, Y) :- " + question + ".";
            List<Object> cells =
                    new ArrayList<>(List.of("`" + question + "`", withWork(run(rules, tables, "--count", "--stats"))));
            long answers = answers(false, 0);
            for (String pass : passes) {
                Timing timing = run(rules, tables, "--count", "--stats", "--skip=" + pass);
                requireAgreement(
                        question + " without " + pass, answers, timing.finished() ? answers(false, 0) : answers);
                cells.add(withWork(timing));
            }
            Bench.row(cells.toArray());
        }
    }

    void start() throws IOException, InterruptedException {
        String rules = IntStream.range(0, 7)
                        .mapToObj(i -> "edge(n" + i + ", n" + (i + 1) + ").\n")
                        .collect(joining())
                + "path(X, Y) :- edge(X, Y).\npath(X, Y) :- path(X, Z), edge(Z, Y).\n?- path(n0, Y).\n";
        Timing own = Timing.median(
                bench.hornbeam("run", Files.writeString(bench.folder.resolve("program.dl"), rules)),
                output,
                RUNS_OF_A_START,
                bench.timeout);
        Timing empty = Timing.median(
                Timing.words(
                        Path.of(System.getProperty("java.home"), "bin", "java"),
                        "-cp",
                        bench.root.resolve("bench/target/classes"),
                        Empty.class.getName()),
                output,
                RUNS_OF_A_START,
                bench.timeout);
        Bench.heading("ten-line program", "empty JVM", "difference");
        Bench.row(own, empty, own.seconds() - empty.seconds());
    }

    void growth() throws IOException, InterruptedException {
        Bench.heading(
                "workload",
                "answers at " + GROWTH + " times the size",
                "hornbeam",
                "growth of time",
                "growth of input plus output");
        for (Workload workload : bench.workloads().stream()
                .filter(workload -> !workload.isReal())
                .toList()) {
            Path small = bench.tables(workload, bench.scale);
            Timing before = run(workload.rules(), small, "--count");
            double rowsBefore = answers(false, 0) + rowsIn(small);
            Path large = bench.tables(workload, bench.scale * GROWTH);
            Timing after = run(workload.rules(), large, "--count");
            if (after.finished()) {
                Bench.row(
                        workload.id(),
                        answers(false, 0),
                        after,
                        after.seconds() / before.seconds(),
                        (answers(false, 0) + rowsIn(large)) / rowsBefore);
            } else {
                Bench.row(workload.id(), "", after, "", "");
            }
        }
    }

    private Timing run(String rules, Path tables, String... options) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(
                bench.hornbeam("run", Files.writeString(bench.folder.resolve("program.dl"), rules), "--facts", tables));
        command.addAll(List.of(options));
        return bench.time(command, output);
    }

    /** Seconds, and then the rows that the last run derived. */
    private String withWork(Timing timing) throws IOException {
        Matcher derived =
                Pattern.compile("rows derived: (\\d+)").matcher(Files.readString(output.resolveSibling("errors")));
        return timing.finished() && derived.find()
                ? String.format(Locale.ROOT, "%.2f (%,d)", timing.seconds(), Long.valueOf(derived.group(1)))
                : timing.failure();
    }

    private long answers(boolean rows, int otherLines) throws IOException {
        return rows
                ? lines(output) - otherLines
                : Long.parseLong(Files.readString(output).strip().replaceAll(".*\\s", ""));
    }

    private static long rowsIn(Path tables) throws IOException {
        long rows = 0;
        try (Stream<Path> files = Files.list(tables)) {
            for (Path file : files.toList()) {
                rows += lines(file) - 1;
            }
        }
        return rows;
    }

    static long lines(Path file) throws IOException {
        try (Stream<String> lines = Files.lines(file)) {
            return lines.count();
        }
    }

    static void requireAgreement(String what, long expected, long found) {
        if (expected != found) {
            throw new IllegalStateException(what + " gave " + found + " answers, and Hornbeam " + expected);
        }
    }

    /** What a JVM costs by itself. */
    public static final class Empty {
        private Empty() {}

        public static void main(String[] arguments) {}
    }
}
