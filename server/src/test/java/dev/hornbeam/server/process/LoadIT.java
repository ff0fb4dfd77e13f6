package dev.hornbeam.server.process;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.server.cli.Eventually;
import dev.hornbeam.server.cli.Http;
import dev.hornbeam.server.jdbc.Jdbc;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Many clients at once, some of them badly behaved. {@code -Dload.seconds=300} runs the long form. */
@Tag("slow")
class LoadIT {
    private static final int CLIENTS = 64;
    private static final int CHAIN = 500;
    private static final long HEAP_NOISE = 48 << 20;

    private static final int THREAD_NOISE = 12;

    private final AtomicLong written = new AtomicLong();
    private final AtomicLong answered = new AtomicLong();

    @Test
    void answersStayRightAndAllIsGivenBack(@TempDir Path folder) throws Exception {
        try (ServerProcess server =
                ServerProcess.start("-Xmx1g", "--db", folder, "--connection-idle", "10", "--client-idle", "10")) {
            Http http = server.http();
            http.send(
                            "PUT",
                            "/v1/tables/e",
                            "a,b\n"
                                    + IntStream.range(0, CHAIN)
                                            .mapToObj(i -> i + "," + (i + 1) + "\n")
                                            .collect(joining()))
                    .ok();
            http.send("PUT", "/v1/rules/paths", "path(X, Y) :- e(X, Y) ; path(X, Z), path(Z, Y).")
                    .ok();
            http.sql("SELECT count(*) FROM path WHERE x = 0").ok();
            double heap = liveHeap(server);
            double threads = http.metric("jvm_threads_live_threads");

            long end = System.nanoTime()
                    + Duration.ofSeconds(Long.getLong("load.seconds", 10)).toNanos();
            ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
            List<Future<Boolean>> outcomes = clients.invokeAll(IntStream.range(0, CLIENTS)
                    .<Callable<Boolean>>mapToObj(seed -> () -> {
                        for (Random random = new Random(seed); System.nanoTime() < end; answered.incrementAndGet()) {
                            act(server, random);
                        }
                        return true;
                    })
                    .toList());
            clients.shutdown();
            for (Future<Boolean> outcome : outcomes) {
                outcome.get();
            }

            assertThat(http.sql("SELECT count(*) FROM e WHERE a < 0").rows()).isEqualTo("[[" + written + "]]");
            assertThat(http.metric("hornbeam_requests_seconds_count.*status=\"2.*"))
                    .isPositive();
            assertThat(http.samples("hornbeam_requests_seconds_count.*status=\"5.*"))
                    .isEmpty();
            Eventually.holds(
                    "nothing is held",
                    () -> Stream.of(
                                    "queries_running",
                                    "queries_waiting",
                                    "query_memory_bytes",
                                    "snapshots_open",
                                    "jdbc_connections",
                                    "jdbc_statements",
                                    "postgresql_connections")
                            .allMatch(name -> http.metric("hornbeam_" + name) == 0));
            Eventually.holds(
                    "the threads have gone", () -> http.metric("jvm_threads_live_threads") <= threads + THREAD_NOISE);
            double heapAfter = liveHeap(server);
            assertThat(heapAfter).isLessThan(heap + HEAP_NOISE);
            System.out.printf(
                    "load: %s actions, %s writes; heap %.0f MB to %.0f MB; threads %.0f to %.0f%n",
                    answered, written, heap / 1e6, heapAfter / 1e6, threads, http.metric("jvm_threads_live_threads"));
        }
    }

    private void act(ServerProcess server, Random random) throws IOException, SQLException {
        Http http = server.http();
        int from = random.nextInt(CHAIN);
        int choice = random.nextInt(100);
        if (choice < 25) {
            overPostgresqlsProtocol(server, from, choice);
        } else if (choice < 60) {
            assertThat(http.query("path(" + from + ", Y)").ok().json().get("rows"))
                    .hasSize(CHAIN - from);
        } else if (choice < 75) {
            try (Connection connection = server.connect()) {
                assertThat(Jdbc.query(connection, "SELECT count(*) FROM path WHERE y = ?", from))
                        .containsExactly(String.valueOf(from));
            }
        } else if (choice < 92) {
            http.sql("{\"sql\": \"INSERT INTO e VALUES (-1, ?)\", \"params\": [" + (-2 - from) + "]}")
                    .ok();
            written.incrementAndGet();
        } else if (choice < 94) {
            http.send("POST", "/v1/query?timeout_ms=300", Http.RUNAWAY).problem(422, "time_limit");
        } else if (choice < 95) {
            assertThat(http.query(
                                    "{\"rules\": \"n(0). n(Y) :- n(X), Y = X + 1.\", \"query\": \"n(X), X < 0\", \"timeout_ms\": 5000}")
                            .status())
                    .isEqualTo(422);
        } else if (choice < 99) {
            try (Socket dropped = http.begin(choice == 95 ? Http.RUNAWAY : "path(X, Y)")) {
                LockSupport.parkNanos(Duration.ofMillis(random.nextInt(100)).toNanos());
            }
        } else {
            // Left open, with rows unread, as by a client that crashed.
            assertThat(server.connect()
                            .createStatement()
                            .executeQuery("SELECT * FROM path")
                            .next())
                    .isTrue();
        }
    }

    private void overPostgresqlsProtocol(ServerProcess server, int from, int choice) throws SQLException {
        Connection connection =
                DriverManager.getConnection(server.http().url().replace("http:", "jdbc:postgresql:") + "/hornbeam");
        connection.setAutoCommit(choice > 4);
        if (choice == 0) {
            // It goes without a word, with a write not committed and a portal half read.
            Jdbc.run(connection, "INSERT INTO e VALUES (-1, -1)");
            Statement cursor = connection.createStatement();
            cursor.setFetchSize(10);
            assertThat(cursor.executeQuery("SELECT * FROM path").next()).isTrue();
            connection.abort(Runnable::run);
            return;
        }
        try (connection) {
            assertThat(Jdbc.query(connection, "SELECT y FROM path WHERE x = ?", from))
                    .hasSize(CHAIN - from);
            if (choice <= 4) {
                Jdbc.query(connection, "INSERT INTO e VALUES (-1, ?) RETURNING a", -2 - from);
                connection.commit();
                written.incrementAndGet();
            }
        }
    }

    private static double liveHeap(ServerProcess server) throws IOException, InterruptedException {
        Jar.run(List.of(
                        Path.of(Jar.JAVA).resolveSibling("jcmd").toString(),
                        String.valueOf(server.process().pid()),
                        "GC.run"))
                .ok();
        return server.http().metric("jvm_memory_used_bytes.*area=\"heap\".*");
    }
}
