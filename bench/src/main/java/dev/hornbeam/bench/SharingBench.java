package dev.hornbeam.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Checks of permissions in several spellings, put to a warm server over HTTP. Every answer is counted and compared. */
final class SharingBench {
    private static final int DOCUMENTS = 100_000;
    private static final int PAIRS = 20_000;
    private static final int BATCH = 300;
    private static final int LISTED_USERS = 40;
    private static final int PAGE = 50;
    private static final int CLIENTS = 4;

    /** The questions take turns, so that a slow spell of the machine falls on them all. */
    private static final int ROUNDS = 7;

    private static final int WARM_UP_ROUNDS = 5;
    private static final Duration TURN = Duration.ofMillis(400);

    /** The requests of one spelling, and how many answers each must get. */
    private record Question(String name, String route, List<String> bodies, List<Long> answers) {
        Question(String name, int count, IntFunction<String> body, IntToLongFunction answers) {
            this(
                    name,
                    body.apply(0).startsWith("{\"sql") ? "/v1/sql" : "/v1/query",
                    IntStream.range(0, count).mapToObj(body).toList(),
                    IntStream.range(0, count).mapToLong(answers).boxed().toList());
        }
    }

    private final Bench bench;
    private final Sharing data;
    private final int[] users;
    private final int[] documents;
    private final long[] allowed;

    SharingBench(Bench bench) {
        this(bench, DOCUMENTS);
    }

    private SharingBench(Bench bench, int documentCount) {
        this.bench = bench;
        this.data = new Sharing(bench.seed, documentCount);
        Random random = new Random(bench.seed);
        this.users = random.ints(PAIRS, 0, Sharing.USERS).toArray();
        this.documents = random.ints(PAIRS, 0, documentCount).toArray();
        this.allowed = IntStream.range(0, PAIRS)
                .mapToLong(i -> data.mayRead(users[i]).test(documents[i]) ? 1 : 0)
                .toArray();
    }

    void run() throws IOException, InterruptedException, SQLException {
        try (Served server = Served.start(bench, Files.createTempDirectory(bench.folder, "served"))) {
            List<Path> files = load(server);
            Bench.heading("question", "microseconds", "measured against", "ratio");
            compareWithLookUps(
                    server, Stream.concat(checks().stream(), batches().stream()).toList());
            compareWithHalves(server);
            double own = rate(server, checks().get(0), CLIENTS, TURN.multipliedBy(20));
            SharingBench larger = new SharingBench(bench, 10 * DOCUMENTS);
            larger.load(server);
            Question check = larger.checks().get(0);
            larger.compareWithLookUps(
                    server,
                    List.of(new Question(
                            "the first, with ten times the documents",
                            check.route(),
                            check.bodies(),
                            check.answers())));
            if (bench.postgresql != null) {
                double peer = ratePostgresql(bench.postgresql, files);
                System.out.println();
                Bench.heading("checks a second, from " + CLIENTS + " clients", "postgresql", "ratio");
                Bench.row(Math.round(own), Math.round(peer), own / peer);
            }
        }
    }

    private List<Path> load(Served server) throws IOException {
        List<Path> files = data.write(Files.createTempDirectory(bench.folder, "sharing"));
        try (Served.Client client = server.client()) {
            for (Path file : files) {
                client.send(
                        "PUT",
                        "/v1/tables/" + String.valueOf(file.getFileName()).replace(".csv", ""),
                        Files.readString(file));
            }
            client.send(
                    "PUT",
                    "/v1/tables/asked",
                    batch(0).mapToObj(i -> "u" + users[i] + ",d" + documents[i]).collect(joining("\n", "u,d\n", "\n")));
            client.send(
                    "PUT", "/v1/rules/sharing", Workload.resource("sharing.dl").orElseThrow());
        }
        return files;
    }

    private List<Question> checks() {
        return List.of(
                check("`can($u, $d, read)`", "{'query': 'can($u, $d, read)', 'params': {'u': '%s', 'd': '%s'}}"),
                check(
                        "`can($u, $d, $p)`",
                        "{'query': 'can($u, $d, $p)', 'params': {'u': '%s', 'd': '%s', 'p': 'read'}}"),
                check("`can(u1, d1, read)`", "{'query': 'can(%s, %s, read)'}"),
                check(
                        "one check in SQL",
                        "{'sql': 'SELECT p FROM can WHERE u = ? AND d = ? AND p = ?', 'params': ['%s', '%s', 'read']}"));
    }

    private Question check(String name, String form) {
        return new Question(name, PAIRS, i -> json(form, "u" + users[i], "d" + documents[i]), i -> allowed[i]);
    }

    private List<Question> batches() {
        IntToLongFunction answers =
                batch -> batch(batch).mapToLong(i -> allowed[i]).sum();
        IntFunction<String> values = batch -> batch(batch)
                .mapToObj(i -> json("'u%s', 'd%s'", users[i], documents[i]))
                .collect(joining(", "));
        String listed = "{'sql': 'SELECT u, d FROM can WHERE p = ? AND (%s)', 'params': ['read', %s]}";
        return List.of(
                new Question(
                        BATCH + " checks, joined with a table",
                        1,
                        batch -> json("{'query': 'can(U, D, read), asked(U, D)'}"),
                        answers),
                new Question(
                        BATCH + " checks, by JOIN",
                        1,
                        batch -> json(
                                "{'sql': 'SELECT c.u, c.d FROM can c JOIN asked a ON a.u = c.u AND a.d = c.d WHERE p = ?', 'params': ['read']}"),
                        answers),
                new Question(
                        BATCH + " checks, by IN",
                        PAIRS / BATCH,
                        batch -> json(
                                listed,
                                "(u, d) IN (" + String.join(", ", Collections.nCopies(BATCH, "(?, ?)")) + ")",
                                values.apply(batch)),
                        answers),
                new Question(
                        BATCH + " checks, by OR",
                        PAIRS / BATCH,
                        batch -> json(
                                listed,
                                String.join(" OR ", Collections.nCopies(BATCH, "u = ? AND d = ?")),
                                values.apply(batch)),
                        answers));
    }

    private static IntStream batch(int number) {
        return IntStream.range(number * BATCH, (number + 1) * BATCH);
    }

    private void compareWithLookUps(Served server, List<Question> questions)
            throws IOException, InterruptedException, SQLException {
        Question lookUp = new Question(
                "a look-up, `doc($d, F)`",
                PAIRS,
                i -> json("{'query': 'doc($d, F)', 'params': {'d': 'd%s'}}", documents[i]),
                i -> 1);
        double[] micros = micros(
                server, Stream.concat(Stream.of(lookUp), questions.stream()).toList());
        Bench.row(lookUp.name(), Math.round(micros[0]), "", "");
        for (int i = 0; i < questions.size(); i++) {
            boolean isBatch = questions.get(i).name().startsWith(String.valueOf(BATCH));
            Bench.row(
                    questions.get(i).name(),
                    Math.round(micros[i + 1]),
                    isBatch ? BATCH + " look-ups" : "a look-up",
                    micros[i + 1] / micros[0] / (isBatch ? BATCH : 1));
        }
    }

    private void compareWithHalves(Served server) throws IOException, InterruptedException, SQLException {
        double[] micros = micros(
                server,
                List.of(
                        list("granted($u, D, read)", "", data::granted, DOCUMENTS),
                        list("denied($u, D)", "", data::denied, DOCUMENTS),
                        list("can($u, D, read)", "", data::mayRead, DOCUMENTS),
                        list("can($u, D, read)", ", 'limit': " + PAGE, data::mayRead, PAGE)));
        double halves = micros[0] + micros[1];
        Bench.row("`granted($u, D, read)` and `denied($u, D)`", Math.round(halves), "", "");
        Bench.row("`can($u, D, read)`", Math.round(micros[2]), "those two", micros[2] / halves);
        Bench.row("its first " + PAGE, Math.round(micros[3]), "those two", micros[3] / halves);
    }

    private Question list(String goal, String limit, IntFunction<IntPredicate> holds, int most) {
        return new Question(
                goal,
                LISTED_USERS,
                i -> json("{'query': '%s', 'params': {'u': 'u%s'}" + limit + "}", goal, users[i]),
                i -> IntStream.range(0, data.documents())
                        .filter(holds.apply(users[i]))
                        .limit(most)
                        .count());
    }

    /** For each question, the median over the rounds of the mean time that one client waits. */
    private double[] micros(Served server, List<Question> questions)
            throws IOException, InterruptedException, SQLException {
        double[][] rates = new double[questions.size()][ROUNDS];
        for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
            for (int i = 0; i < rates.length; i++) {
                rates[i][Math.max(0, round)] = rate(server, questions.get(i), 1, TURN);
            }
        }
        return Arrays.stream(rates)
                .mapToDouble(own -> 1e6 / Arrays.stream(own).sorted().toArray()[ROUNDS / 2])
                .toArray();
    }

    private double rate(Served server, Question question, int clientCount, Duration length)
            throws IOException, InterruptedException, SQLException {
        try (Clients clients = new Clients(clientCount, owner -> {
            Served.Client client = server.client();
            owner.accept(client);
            return i -> checked(
                    question.name(),
                    client.send("POST", question.route(), question.bodies().get(i)),
                    question.answers().get(i));
        })) {
            return clients.rate(question.bodies().size(), bench.seed, length);
        }
    }

    private double ratePostgresql(String url, List<Path> files) throws IOException, InterruptedException, SQLException {
        try (Clients clients = new Clients(CLIENTS, owner -> {
            Connection connection = Clients.postgresql(url, files);
            owner.accept(connection);
            PreparedStatement check = connection.prepareStatement(
                    Workload.resource("sharing-check.sql").orElseThrow());
            return i -> {
                check.setString(1, "u" + users[i]);
                check.setString(2, "u" + users[i]);
                check.setString(3, "d" + documents[i]);
                try (ResultSet row = check.executeQuery()) {
                    return checked("postgresql", row.next() && row.getBoolean(1) ? 1 : 0, allowed[i]);
                }
            };
        })) {
            clients.rate(PAIRS, bench.seed, TURN.multipliedBy(10));
            return clients.rate(PAIRS, bench.seed, TURN.multipliedBy(20));
        }
    }

    private static long checked(String what, long found, long expected) {
        if (found != expected) {
            throw new IllegalStateException(what + " gave " + found + " answers, where there are " + expected);
        }
        return found;
    }

    /** Single quotes in the form stand for double ones. */
    private static String json(String form, Object... values) {
        return String.format(Locale.ROOT, form.replace('\'', '"'), values);
    }
}
