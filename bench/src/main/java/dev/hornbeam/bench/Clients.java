package dev.hornbeam.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Clients that put questions to a warm server as fast as it answers them. */
final class Clients implements AutoCloseable {
    /** One client's way to ask the question with that number. It returns how many answers there are, having read them all. */
    interface Asker {
        long ask(int question) throws IOException, SQLException;
    }

    /** Opens a client's connection, and hands it to {@code owner} to be closed. */
    interface Connector {
        Asker connect(Consumer<AutoCloseable> owner) throws IOException, SQLException;
    }

    private final List<Asker> askers = new ArrayList<>();
    private final List<AutoCloseable> open = new ArrayList<>();

    Clients(int count, Connector connector) throws IOException, SQLException {
        while (askers.size() < count) {
            askers.add(connector.connect(open::add));
        }
    }

    Asker first() {
        return askers.get(0);
    }

    /** Questions a second, drawn evenly from those below {@code questions}. */
    double rate(int questions, long seed, Duration length) throws InterruptedException {
        ExecutorService threads = Executors.newFixedThreadPool(askers.size());
        long start = System.nanoTime();
        List<Callable<Long>> clients = IntStream.range(0, askers.size())
                .<Callable<Long>>mapToObj(client -> () -> {
                    long asked = 0;
                    for (Random random = new Random(seed + client);
                            System.nanoTime() - start < length.toNanos();
                            asked++) {
                        askers.get(client).ask(random.nextInt(questions));
                    }
                    return asked;
                })
                .toList();
        try {
            long asked = 0;
            for (Future<Long> client : threads.invokeAll(clients)) {
                asked += client.get();
            }
            return asked * 1e9 / (System.nanoTime() - start);
        } catch (ExecutionException failure) {
            throw new IllegalStateException(failure);
        } finally {
            threads.shutdown();
        }
    }

    /** A connection to PostgreSQL, with the files as indexed temporary tables. */
    static Connection postgresql(String url, List<Path> files) throws IOException, SQLException {
        Connection connection = DriverManager.getConnection(url);
        try (Statement statement = connection.createStatement()) {
            statement.execute("SET temp_buffers = '256MB'; SET jit = off");
            for (Path file : files) {
                SqlPeer.load(connection, url, file, "VARCHAR", true);
                statement.execute("VACUUM " + String.valueOf(file.getFileName()).replace(".csv", ""));
            }
        }
        return connection;
    }

    @Override
    public void close() throws IOException {
        for (AutoCloseable each : open) {
            try {
                each.close();
            } catch (Exception failure) {
                throw new IOException(failure);
            }
        }
    }
}
