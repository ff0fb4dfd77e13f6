package dev.hornbeam.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/** A bill of materials on hierarchies of several shapes and two sizes, beside DuckDB's UNION ALL. */
final class RollUpBench {
    private static final String RULES = """
            :- acyclic need/2.
            need(0, 1).
            need(C, sum(Q)) :- need(P, A), part(P, C, B), Q = A * B.
            ?- need(Part, N).
            """;
    private static final String SQL = """
            WITH RECURSIVE path(p, n) AS (SELECT 0, 1 UNION ALL SELECT b, n * c FROM path JOIN part ON a = p)
            SELECT count(*), sum(total) FROM (SELECT sum(n) AS total FROM path GROUP BY p)""";

    private final Bench bench;

    RollUpBench(Bench bench) {
        this.bench = bench;
    }

    void run() throws IOException, InterruptedException {
        Bench.heading("hierarchy", "nodes", "hornbeam", "duckdb");
        for (int fanOut : List.of(1, 4, Integer.MAX_VALUE)) {
            for (int nodes : List.of(100_000 * bench.scale, 1_000_000 * bench.scale)) {
                race(
                        fanOut == 1 ? "a chain" : fanOut < nodes ? fanOut + " parts in each" : "all parts in one",
                        nodes,
                        fanOut);
            }
        }
    }

    private void race(String shape, int nodes, int fanOut) throws IOException, InterruptedException {
        Path tables = Files.createDirectories(bench.folder.resolve("rollup"));
        Workload.write(
                tables,
                rows -> IntStream.range(1, nodes)
                        .forEach(part -> rows.add("part", List.of((part - 1) / fanOut, part, 1))));
        Path program = Files.writeString(bench.folder.resolve("rollup.dl"), RULES);
        Path output = bench.folder.resolve("output");
        Timing ours = bench.time(bench.hornbeam("run", program, "--facts", tables, "--count"), output);
        requireCount(ours, output, nodes);
        Timing theirs = bench.time(SqlPeer.command("jdbc:duckdb:", tables, "INTEGER", SQL), output);
        requireCount(theirs, output, nodes);
        Bench.row(shape, (long) nodes, ours, theirs);
    }

    private static void requireCount(Timing run, Path output, int nodes) throws IOException {
        if (run.finished() && !Files.readString(output).strip().matches(nodes + "(," + nodes + ")?")) {
            throw new IllegalStateException("expected " + nodes + " parts, but got " + Files.readString(output));
        }
    }
}
