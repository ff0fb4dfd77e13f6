package dev.hornbeam.bench;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Another engine. */
enum Peer {
    SOUFFLE,
    DUCKDB,
    SQLITE,
    H2,
    POSTGRESQL,
    SWIPL;

    private static final Pattern ATOM = Pattern.compile("\\b(?!concat\\()(\\w+)\\(([^)]*)\\)");
    private static final int SECONDS_TO_COMPILE = 600;

    String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean isThere(Bench bench) {
        return (this == SOUFFLE || this == SWIPL)
                ? Timing.isInstalled(id())
                : (this != POSTGRESQL || bench.postgresql != null);
    }

    /** The command that prints the count, or with {@code rows} every answer on a line. Empty if the peer cannot ask the question. */
    Optional<List<String>> command(Workload workload, Path tables, boolean rows, Bench bench)
            throws IOException, InterruptedException {
        if (this == SWIPL && workload.rules().matches("(?s).*(\\bnot |\\bmin\\(| = ).*")) {
            return Optional.empty();
        } else if (this == SOUFFLE || this == SWIPL) {
            return Optional.of(
                    this == SOUFFLE ? souffle(workload, tables, rows, bench) : prolog(workload, tables, rows, bench));
        }
        String url = this == POSTGRESQL
                ? requireNonNull(bench.postgresql)
                : Map.of(DUCKDB, "jdbc:duckdb:", SQLITE, "jdbc:sqlite::memory:", H2, "jdbc:h2:mem:")
                        .get(this);
        return workload.sql()
                .map(sql -> SqlPeer.command(
                        requireNonNull(url),
                        tables,
                        workload.hasText() ? "VARCHAR" : "INTEGER",
                        rows ? sql.replace("count(*)", workload == Workload.TRIANGLES ? "e.a, f.a, g.a" : "*") : sql));
    }

    private static List<String> souffle(Workload workload, Path tables, boolean rows, Bench bench)
            throws IOException, InterruptedException {
        Program program =
                Program.of(workload.souffleRules().replace("not ", "!").replace(" mod ", " % "));
        StringBuilder text = new StringBuilder(program.rules().replace("concat(", "cat("));
        program.arities().forEach((name, arity) -> {
            text.append(IntStream.range(0, arity)
                    .mapToObj(i -> "c" + i + (workload.hasText() ? ": symbol" : ": number"))
                    .collect(joining(", ", ".decl " + name + "(", ")\n")));
            text.append(
                    Files.exists(tables.resolve(name + ".csv"))
                            ? ".input " + name + "(filename=\"" + name + ".csv\", delimiter=\",\", headers=true)\n"
                            : "");
        });
        text.append(rows ? ".output " + program.asked() + "(IO=stdout)\n" : ".printsize " + program.asked() + "\n");

        return compiled(Files.writeString(bench.folder.resolve("souffle.dl"), text), tables, bench);
    }

    /** The command that runs a program of Soufflé's. Compiling is done here, and so is not timed. */
    static List<String> compiled(Path source, Path facts, Bench bench) throws IOException, InterruptedException {
        Path executable = bench.folder.resolve(
                "souffle-" + Integer.toHexString(Files.readString(source).hashCode()));
        int cores = Runtime.getRuntime().availableProcessors();
        if (!Files.exists(executable)) {
            Timing.once(
                    Timing.words("souffle", "--legacy", "-w", "-j" + cores, "-o", executable, source),
                    bench.folder.resolve("output"),
                    SECONDS_TO_COMPILE);
        }
        return Timing.words(executable, "-j" + cores, "-F", facts);
    }

    private static List<String> prolog(Workload workload, Path tables, boolean rows, Bench bench) throws IOException {
        Program program = Program.of(workload.rules());
        StringBuilder text = new StringBuilder(":- style_check(-discontiguous).\n");
        StringBuilder loads = new StringBuilder();
        program.arities().forEach((name, arity) -> {
            Path file = tables.resolve(name + ".csv");
            text.append(Files.exists(file) ? ":- dynamic " : ":- table ").append(name + "/" + arity + ".\n");
            loads.append(
                    Files.exists(file)
                            ? "csv_read_file('" + file + "', [_|R" + name + "], [functor(" + name
                                    + ")]), maplist(assertz, R" + name + "), "
                            : "");
        });
        String goal = program.goal();
        text.append(program.rules().replace("!=", "\\=="))
                .append("main :- ")
                .append(loads)
                .append(
                        rows
                                ? "forall(" + goal + ", writeln(" + goal + ")).\n"
                                : "aggregate_all(count, " + goal + ", N), writeln(N).\n");
        return Timing.words(
                "swipl",
                "--table-space=16g",
                "--stack-limit=8g",
                "-g",
                "main",
                "-t",
                "halt",
                Files.writeString(bench.folder.resolve("program.pl"), text));
    }

    /** A workload's rules, apart from its one query. */
    private record Program(String rules, String goal, Map<String, Integer> arities) {
        static Program of(String commented) {
            String text = commented.replaceAll("(?m)^%.*$", "");
            Map<String, Integer> arities = new TreeMap<>();
            ATOM.matcher(text)
                    .results()
                    .forEach(atom -> arities.put(atom.group(1), atom.group(2).split(",", -1).length));
            return new Program(
                    text.substring(0, text.indexOf("?-")),
                    text.substring(text.indexOf("?-") + 2, text.lastIndexOf('.'))
                            .strip(),
                    arities);
        }

        String asked() {
            return goal.substring(0, goal.indexOf('('));
        }
    }
}
