package dev.hornbeam.server.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.api.AnswerStream;
import dev.hornbeam.database.api.Hornbeam;
import dev.hornbeam.server.cli.Cli;
import dev.hornbeam.server.cli.Eventually;
import dev.hornbeam.server.cli.Http;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class DurabilityIT {
    private static final String QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";
    private static final int KILLS = Integer.getInteger("kills", 8);
    private static final int ROWS_PER_LOAD = 4000;

    @TempDir
    Path folder;

    private final Set<Long> acknowledged = ConcurrentHashMap.newKeySet();
    private final AtomicLong lastNumber = new AtomicLong();

    /** The rows of one write all carry its number. */
    private static String rows(long number, int count) {
        return "number,i\n"
                + IntStream.range(0, count)
                        .mapToObj(i -> number + "," + i + "\n")
                        .collect(joining());
    }

    private Runnable writer(Http http, String method, String table, int rows) {
        return () -> {
            try {
                while (true) {
                    long number = lastNumber.incrementAndGet();
                    http.send(method, "/v1/tables/" + table, rows(number, rows)).ok();
                    acknowledged.add(method.equals("PUT") ? -number : number);
                }
            } catch (UncheckedIOException killed) {
                // This write was not acknowledged, so it may be there or not.
            }
        };
    }

    @Test
    void sigkillLosesNoAcknowledgedRowAndShowsNoHalfLoad() throws IOException {
        Random random = new Random(1);
        try (Hornbeam database = Hornbeam.open(folder.resolve("db"))) {
            Map.of("single", 1, "appended", ROWS_PER_LOAD, "replaced", ROWS_PER_LOAD)
                    .forEach((table, count) -> database.load(table, file(rows(0, count))));
            database.putRules(
                    "sizes",
                    "size(T, N, count(I)) :- single(N, I), T = single ; appended(N, I), T = appended ; replaced(N, I), T = replaced.");
        }
        for (int kill = 0; kill < KILLS; kill++) {
            CompletableFuture<?> writers;
            try (ServerProcess server =
                    ServerProcess.start(QUICK_START, "--db", folder.resolve("db"), "--query-memory", "1m")) {
                int before = acknowledged.size();
                writers = CompletableFuture.allOf(Stream.of(
                                writer(server.http(), "POST", "single", 1),
                                writer(server.http(), "POST", "appended", ROWS_PER_LOAD),
                                writer(server.http(), "PUT", "replaced", ROWS_PER_LOAD))
                        .map(writer -> CompletableFuture.runAsync(writer, task -> new Thread(task).start()))
                        .toArray(CompletableFuture[]::new));
                Eventually.holds("a write is acknowledged", () -> acknowledged.size() > before);
                LockSupport.parkNanos(Duration.ofMillis(random.nextInt(700)).toNanos());
            }
            writers.join();
            checkWhole();
        }
        assertThat(acknowledged).anyMatch(number -> number > 0).anyMatch(number -> number < 0);
    }

    private void checkWhole() {
        try (Hornbeam database = Hornbeam.open(folder.resolve("db"));
                AnswerStream answers = database.query("size(T, N, Count)")) {
            List<List<Object>> writes = answers.stream().toList();
            assertThat(writes)
                    .allMatch(write -> write.get(2).equals(write.get(0).equals("single") ? 1L : (long) ROWS_PER_LOAD));
            assertThat(acknowledged)
                    .filteredOn(number -> number > 0)
                    .isSubsetOf(
                            writes.stream().map(write -> (Long) write.get(1)).toList());
            long lastReplace = acknowledged.stream()
                    .mapToLong(number -> Math.max(0, -number))
                    .max()
                    .orElseThrow();
            assertThat(writes)
                    .filteredOn(write -> write.get(0).equals("replaced"))
                    .singleElement()
                    .matches(write -> (Long) write.get(1) >= lastReplace);
        }
    }

    /** A limit on the size of a file fails writes as a full disk does. */
    @Test
    void aFailedWriteIsAnErrorAndLeavesTheDataWhole() throws IOException {
        List<String> limited = new ArrayList<>(List.of("sh", "-c", "ulimit -f 1000 && exec \"$@\"", "sh"));
        limited.addAll(Jar.command(QUICK_START, "serve", "--port", "0", "--db", folder));
        long rows = 0;
        try (ServerProcess server = ServerProcess.start(limited)) {
            Http.Reply reply;
            do {
                reply = server.http().send("POST", "/v1/tables/t", rows(rows, ROWS_PER_LOAD));
                rows += reply.status() < 300 ? ROWS_PER_LOAD : 0;
            } while (reply.status() < 300);
            assertThat(reply.problem(500, "storage_failure").get("remedy").asText())
                    .contains("disk space");
            assertThat(server.http()
                            .with("Accept", "text/csv")
                            .query("t(N, I)")
                            .ok()
                            .body()
                            .lines()
                            .count())
                    .isEqualTo(rows + 1);
        }
        assertThat(rows).isPositive();
        assertThat(Cli.run("query", "t(N, I)", "--count", "--db", folder).ok()).isEqualTo(rows + "\n");
    }

    @Test
    void sigtermLetsRunningWorkFinishAndCancelsWhatWouldNot() throws IOException, InterruptedException {
        try (ServerProcess server = ServerProcess.start(QUICK_START, "--db", folder, "--drain", "8")) {
            CompletableFuture<Http.Reply> runaway = CompletableFuture.supplyAsync(
                    () -> server.http().query(Http.RUNAWAY), task -> new Thread(task).start());
            String body = rows(1, 10);
            try (Socket slow = server.http()
                    .raw(
                            "PUT /v1/tables/t HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nConnection: close\r\nContent-Length: "
                                    + body.length() + "\r\n\r\n")) {
                assertThat(slow.getInputStream().readNBytes(12)).asString(UTF_8).isEqualTo("HTTP/1.1 100");
                Eventually.holds("it runs", () -> server.http().metric("hornbeam_queries_running") == 1);
                server.process().toHandle().destroy();
                Eventually.holds(
                        "it drains", () -> server.http().get("/healthz").status() != 200);
                slow.getOutputStream().write(body.getBytes(UTF_8));
                assertThat(slow.getInputStream().readAllBytes()).asString(UTF_8).contains("HTTP/1.1 201");
            }
            runaway.join().problem(409, "cancelled");
            assertThat(server.process().waitFor()).isZero();
        }
        assertThat(Cli.run("query", "t(N, I)", "--count", "--db", folder).ok()).isEqualTo("10\n");
    }

    private Path file(String text) {
        try {
            return Files.writeString(folder.resolve("rows.csv"), text);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
