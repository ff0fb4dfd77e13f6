package dev.hornbeam.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Recursions written in SQL beside the same as rules, and statements by key on tables of two sizes. All go to a warm server by JDBC. */
final class SqlBench {
    private static final int WARM_UP_RUNS = 4;
    private static final int STATEMENTS = 3000;
    private final Bench bench;

    private interface Task {
        void run() throws SQLException;
    }

    SqlBench(Bench bench) {
        this.bench = bench;
    }

    void run() throws IOException, SQLException {
        Bench.heading("workload", "answers", "seconds as rules", "seconds in SQL", "ratio");
        for (Workload workload : List.of(Workload.CLOSURE_CYCLIC, Workload.CLOSURE_FILTERED, Workload.LEVELS)) {
            try (Served server = Served.start(bench, Files.createTempDirectory(bench.folder, "served"));
                    Served.Client setUp = server.client();
                    Connection connection = DriverManager.getConnection("jdbc:hornbeam:" + server.url());
                    Stream<Path> files = Files.list(bench.tables(workload, bench.scale))) {
                for (Path file : files.toList()) {
                    setUp.send(
                            "PUT",
                            "/v1/tables/" + String.valueOf(file.getFileName()).replace(".csv", ""),
                            Files.readString(file));
                }
                String inSql = workload.sql().orElseThrow();
                String ofRules = inSql.substring(inSql.lastIndexOf("SELECT count(*)"));
                setUp.send("PUT", "/v1/rules/rules", workload.rules().replaceAll("(?m)^\\?-.*", ""));
                long answers = count(connection, ofRules);
                double asRules = seconds(() -> count(connection, ofRules));
                double asSql = seconds(() -> Races.requireAgreement(workload.id(), count(connection, inSql), answers));
                Bench.row(workload.id(), answers, asRules, asSql, asSql / asRules);
            }
        }
        System.out.println();
        Bench.heading("rows", "microseconds for a look-up", "for an UPDATE");
        try (Served server = Served.start(bench, Files.createTempDirectory(bench.folder, "served"));
                Connection connection = DriverManager.getConnection("jdbc:hornbeam:" + server.url())) {
            byKey(connection, 10_000);
            byKey(connection, 2_000_000);
        }
    }

    private void byKey(Connection connection, int rows) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute("CREATE OR REPLACE TABLE account(id INTEGER PRIMARY KEY, balance INTEGER)");
            statement.execute("INSERT INTO account SELECT n, 0 FROM generate_series(0, " + (rows - 1) + ") n");
        }
        Bench.row(
                (long) rows,
                microseconds(connection, "SELECT count(balance) FROM account WHERE id = ?", rows),
                microseconds(connection, "UPDATE account SET balance = balance + 1 WHERE id = ?", rows));
    }

    private long microseconds(Connection connection, String sql, int rows) throws SQLException {
        Random random = new Random(bench.seed);
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            return Math.round(1e6
                    / STATEMENTS
                    * seconds(() -> {
                        for (int i = 0; i < STATEMENTS; i++) {
                            statement.setInt(1, random.nextInt(rows));
                            Races.requireAgreement(
                                    sql,
                                    statement.execute() ? first(statement.getResultSet()) : statement.getUpdateCount(),
                                    1);
                        }
                    }));
        }
    }

    private double seconds(Task task) throws SQLException {
        double[] times = new double[WARM_UP_RUNS + bench.runs];
        for (int run = 0; run < times.length; run++) {
            long start = System.nanoTime();
            task.run();
            times[run] = (System.nanoTime() - start) / 1e9;
        }
        Arrays.sort(times, WARM_UP_RUNS, times.length);
        return times[WARM_UP_RUNS + bench.runs / 2];
    }

    private static long count(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            return first(statement.executeQuery(sql));
        }
    }

    private static long first(ResultSet rows) throws SQLException {
        try (rows) {
            return rows.next() ? rows.getLong(1) : 0;
        }
    }
}
