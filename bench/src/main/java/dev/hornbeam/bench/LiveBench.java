package dev.hornbeam.bench;

import static java.util.stream.Collectors.joining;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** One-row commits under kept relations, beside computing those again; and the rate of commits under many watchers. */
final class LiveBench {
    private static final Duration WARM_UP = Duration.ofSeconds(40);
    private static final int MEASURED_ROWS = 200;
    private static final int WATCHERS = 1000;
    private static final int ROUNDS = 5;
    private static final Duration TURN = Duration.ofSeconds(2);
    private static final String CLOSURE = """
            needs(P, D) :- edge(P, D).
            needs(P, D) :- needs(P, M), edge(M, D).
            size(P, count(D)) :- needs(P, D).
            """;

    /** One row of a table. */
    private record Fact(String table, List<String> values) {
        String change(String verb) {
            return "{\"changes\": [{\"" + verb + "\": \"" + table + "\", \"rows\": [["
                    + values.stream().map(value -> '"' + value + '"').collect(joining(", ")) + "]]}]}";
        }
    }

    /**
     * A relation to keep.
     *
     * @param read a bound goal on it
     * @param hardest a row that very much depends on, which chance would not pick
     */
    private record Subject(
            String name, List<Path> files, String rules, String kept, String read, Optional<Fact> hardest) {}

    private final Bench bench;
    private final Random random;

    LiveBench(Bench bench) {
        this.bench = bench;
        this.random = new Random(bench.seed);
    }

    void run() throws IOException {
        List<Path> debian = filesIn(bench.tables(Workload.CLOSURE_DEBIAN, 1));
        List<Path> sharing = new Sharing(bench.seed, 100_000).write(Files.createTempDirectory(bench.folder, "sharing"));
        String sharingRules = Workload.resource("sharing.dl").orElseThrow();
        Optional<Fact> widestGrant = Optional.of(new Fact("allow", List.of("g1", "f1", "read")));
        Bench.heading(
                "kept",
                "rows",
                "computing again, ms",
                "median commit and read, ms",
                "times cheaper",
                "worst, ms",
                "times dearer");
        for (Subject subject : List.of(
                new Subject(
                        "debian",
                        debian,
                        CLOSURE,
                        "size/2",
                        "size(bash, N)",
                        Optional.of(new Fact("edge", List.of("libc6", "libgcc-s1")))),
                new Subject(
                        "ontology",
                        filesIn(bench.tables(Workload.ONTOLOGY, 1)),
                        Workload.resource("ontology.dl").orElseThrow(),
                        "subsumed/2",
                        "subsumed(\"Heart\", D)",
                        Optional.empty()),
                new Subject("sharing", sharing, sharingRules, "can/3", "can(u1, d1, read)", widestGrant))) {
            if (bench.workloadNames.isEmpty() || bench.workloadNames.contains(subject.name())) {
                try (Served server = start(subject.files());
                        Served.Client client = server.client()) {
                    measure(subject, client);
                }
            }
        }
        if (bench.workloadNames.isEmpty() || bench.workloadNames.contains("watchers")) {
            System.out.println();
            Bench.heading("watched", "commits a second, without watchers", "with " + WATCHERS, "ratio");
            watchers(debian, "needs(%s, D)", CLOSURE);
            watchers(debian, "size(%s, N)", CLOSURE + ":- materialize size/2.");
        }
    }

    private void measure(Subject subject, Served.Client client) throws IOException {
        String count = "SELECT count(*) FROM " + subject.kept().replaceFirst("/.*", "");
        client.json("PUT", "/v1/rules/live", subject.rules());
        double again = Double.MAX_VALUE;
        String rows = "";
        for (long start = System.nanoTime(); millisSince(start) < 10_000; ) {
            long one = System.nanoTime();
            rows = rowsOf(client.json("POST", "/v1/sql", count));
            again = Math.min(again, millisSince(one));
        }
        client.json("PUT", "/v1/rules/live", subject.rules() + "\n:- materialize " + subject.kept() + ".");
        List<Fact> facts = factsIn(subject.files());
        read(subject, client);
        List<Double> times = new ArrayList<>();
        for (long start = System.nanoTime(); millisSince(start) < WARM_UP.toMillis(); ) {
            deleteAndInsert(facts.get(random.nextInt(facts.size())), subject, client);
        }
        for (int i = 0; i < MEASURED_ROWS; i++) {
            times.addAll(deleteAndInsert(facts.get(random.nextInt(facts.size())), subject, client));
        }
        if (subject.hardest().isPresent()) {
            times.addAll(deleteAndInsert(subject.hardest().get(), subject, client));
        }
        if (!rows.equals(rowsOf(client.json("POST", "/v1/sql", count)))) {
            throw new IllegalStateException("after upkeep, " + subject.kept() + " no longer has " + rows + " rows");
        }
        Collections.sort(times);
        double median = times.get(times.size() / 2);
        double worst = times.get(times.size() - 1);
        Bench.row(
                subject.name() + ", `" + subject.kept() + "`",
                Long.valueOf(rows),
                again,
                median,
                Math.round(again / median),
                worst,
                worst / again);
    }

    private List<Double> deleteAndInsert(Fact fact, Subject subject, Served.Client client) throws IOException {
        List<Double> times = new ArrayList<>();
        for (String verb : List.of("delete", "insert")) {
            long start = System.nanoTime();
            if (!client.json("POST", "/v1/transaction", fact.change(verb)).contains("\"counts\":[1]")) {
                throw new IllegalStateException("could not " + verb + " " + fact);
            }
            read(subject, client);
            times.add(millisSince(start));
        }
        return times;
    }

    /** An answer from the rules does not count, so the time is that until the kept rows are current. */
    private static void read(Subject subject, Served.Client client) throws IOException {
        for (long start = System.nanoTime();
                !client.json("POST", "/v1/query", subject.read()).contains("kept_relations_read"); ) {
            LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
            if (millisSince(start) > Duration.ofMinutes(5).toMillis()) {
                throw new IllegalStateException(subject.kept() + " is not kept");
            }
        }
    }

    private void watchers(List<Path> debian, String goal, String rules) throws IOException {
        List<String> packages = factsIn(debian).stream()
                .map(fact -> fact.values().get(0))
                .distinct()
                .toList();
        double[][] rates = new double[2][ROUNDS];
        try (Served server = start(debian);
                Served.Client writer = server.client()) {
            writer.json("PUT", "/v1/rules/live", rules);
            for (int round = -1; round < ROUNDS; round++) {
                List<String> watched = random.ints(WATCHERS, 0, packages.size())
                        .mapToObj(packages::get)
                        .toList();
                rates[0][Math.max(0, round)] = commitRate(writer, watched, () -> {});
                List<Served.Client> clients = new ArrayList<>();
                for (String each : watched) {
                    clients.add(server.client());
                    clients.get(clients.size() - 1).watch(goal.replace("%s", '"' + each + '"'));
                }
                rates[1][Math.max(0, round)] = commitRate(writer, watched, () -> {
                    // A size may have been one more before, and a watcher that skips commits would then see no change.
                    String answer = "";
                    for (int added = 0; added < 2; added++) {
                        answer = writer.json(
                                "POST",
                                "/v1/transaction",
                                new Fact("edge", List.of(watched.get(0), "new" + random.nextLong())).change("insert"));
                    }
                    clients.get(0).await(answer.substring(0, answer.indexOf(',') + 1));
                });
                for (Served.Client client : clients) {
                    client.close();
                }
                while (!writer.json("GET", "/metrics", "").contains("\nhornbeam_watchers 0")) {
                    LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
                }
            }
        }
        double[] medians = Arrays.stream(rates)
                .mapToDouble(own -> Arrays.stream(own).sorted().toArray()[ROUNDS / 2])
                .toArray();
        Bench.row(
                "`" + goal.replace("%s", "$p") + "`" + (rules.equals(CLOSURE) ? "" : ", kept"),
                Math.round(medians[0]),
                Math.round(medians[1]),
                medians[1] / medians[0]);
    }

    /** Each commit changes what one of the packages needs. The time runs until {@code drain} has seen the watchers catch up. */
    private double commitRate(Served.Client writer, List<String> packages, Closeable drain) throws IOException {
        long start = System.nanoTime();
        int commits = 0;
        for (; millisSince(start) < TURN.toMillis(); commits += 2) {
            Fact fact = new Fact("edge", List.of(packages.get(random.nextInt(packages.size())), "a-new-package"));
            writer.json("POST", "/v1/transaction", fact.change("insert"));
            writer.json("POST", "/v1/transaction", fact.change("delete"));
        }
        drain.close();
        return 1000 * commits / millisSince(start);
    }

    private Served start(List<Path> files) throws IOException {
        Served server = Served.start(bench, Files.createTempDirectory(bench.folder, "served"));
        try (Served.Client client = server.client()) {
            for (Path file : files) {
                client.json("PUT", "/v1/tables/" + tableOf(file), Files.readString(file));
            }
        }
        return server;
    }

    private static List<Fact> factsIn(List<Path> files) throws IOException {
        List<Fact> facts = new ArrayList<>();
        for (Path file : files) {
            Files.readAllLines(file).stream()
                    .skip(1)
                    .forEach(line -> facts.add(new Fact(tableOf(file), List.of(line.split(",")))));
        }
        return facts;
    }

    private static List<Path> filesIn(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".csv"))
                    .sorted()
                    .toList();
        }
    }

    private static String tableOf(Path file) {
        return String.valueOf(file.getFileName()).replace(".csv", "");
    }

    private static String rowsOf(String answer) {
        return answer.replaceFirst("(?s).*\"rows\":\\[\\[([0-9]+)]].*", "$1");
    }

    private static double millisSince(long nanos) {
        return (System.nanoTime() - nanos) / 1e6;
    }
}
