package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.testing.PostgresqlServer;
import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.server.cli.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Sends the same messages to Hornbeam and to a real PostgreSQL, and expects the same answers, byte for byte but for the wording of errors. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
class ProtocolAgreesTest {
    private static final List<String> STATEMENTS = List.of(
            "BEGIN",
            "START TRANSACTION",
            "BEGIN READ ONLY",
            "COMMIT",
            "END",
            "ROLLBACK",
            "SAVEPOINT s",
            "ROLLBACK TO s",
            "RELEASE s",
            "",
            "INSERT INTO t VALUES (%d, 'new')",
            "INSERT INTO t VALUES (%d, 'up') ON CONFLICT (id) DO UPDATE SET name = 'again' RETURNING *",
            "UPDATE t SET name = name || '!' WHERE id > %d",
            "DELETE FROM t WHERE id = %d",
            "SELECT * FROM t ORDER BY id",
            "SELECT count(*), max(id) AS \"Last\" FROM t",
            "SELECT id FROM t WHERE id = %d FOR UPDATE",
            "SELECT 6 / (id - 3) FROM t WHERE id = 3",
            "SELECT nothing FROM t",
            "SELECT * FROM nowhere",
            "SET application_name = 'n%d'",
            "SET LOCAL app.user_id = %d",
            "RESET application_name",
            "SHOW application_name",
            "SHOW transaction_isolation",
            "SELECT set_config('app.user_id', '%d', false)",
            "SELECT current_setting('app.user_id')",
            "CREATE TABLE u AS SELECT id FROM t",
            "DROP TABLE u",
            "TRUNCATE t",
            "ALTER TABLE t ADD COLUMN IF NOT EXISTS name text",
            "COPY (SELECT * FROM t ORDER BY id) TO STDOUT",
            "DECLARE c CURSOR FOR SELECT generate_series(1, 5)",
            "FETCH 2 FROM c",
            "MOVE c",
            "CLOSE c",
            "PREPARE p AS SELECT name FROM t WHERE id = $1",
            "EXECUTE p(%d)",
            "DEALLOCATE p");

    private static final List<String> VALUES = List.of(
            "true::bool",
            "(-32768)::int2",
            "2147483647::int4",
            "(-9223372036854775807)::int8",
            "4294967295::oid",
            "0.1::float4",
            "1e-7::float8",
            "123456789012345678::float8",
            "0::numeric",
            "0.000::numeric",
            "(-10000)::numeric",
            "123456.7800::numeric",
            "0.00000012::numeric",
            "1e40::numeric",
            "'é \"q\" \\'::text",
            "E'a\\tb\\nc,\\r'::text",
            "''::text",
            "'\\.'::text",
            "'r'::\"char\"",
            "'n'::name",
            "'0001-01-01'::date",
            "'9999-12-31'::date",
            "'00:00:00.000001'::time",
            "'1999-12-31 23:59:59.5'::timestamp",
            "'2026-03-08 02:30-08'::timestamptz",
            "'-1 year 2 mons -3 days 04:05:06.7'::interval",
            "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid",
            "'\\x00ff'::bytea",
            "'a\\\\\\001'::bytea",
            "'{\"b\":1, \"a\" :[1e2]}'::json",
            "'{\"bb\":1.50, \"c\":\"\\u00e9\\n\", \"a\":[1e2, null, {}], \"a\":2}'::jsonb",
            "'{}'::int4[]",
            "'{1,NULL}'::int8[]",
            "'{\"a b\",\"\",NULL,\"NULL\"}'::text[]",
            "'{t,f}'::bool[]",
            "'{1.50}'::numeric[]",
            "'{\"2020-01-01 10:00+02\"}'::timestamptz[]",
            "NULL::int4");

    private static final List<String> COPY_OPTIONS = List.of(
            "",
            "(FORMAT binary)",
            "CSV HEADER",
            "(DELIMITER '|', NULL 'nil')",
            "(FORMAT csv, QUOTE '''', ESCAPE '\\', DELIMITER ';', NULL 'a')");

    private PostgresqlServer postgresql;
    private TestServer hornbeam;

    private interface Talk {
        List<String> with(Wire wire) throws IOException;
    }

    @BeforeAll
    void start(@TempDir Path cluster) throws IOException {
        postgresql = PostgresqlServer.start(cluster);
        hornbeam = new TestServer();
    }

    @AfterAll
    void stop() throws IOException {
        if (postgresql != null) {
            postgresql.close();
            hornbeam.close();
        }
    }

    private static List<String> both(Wire ours, Wire theirs, Object what, Talk talk) throws IOException {
        List<String> expected = talk.with(theirs);
        assertThat(comparable(talk.with(ours))).as("%s", what).isEqualTo(comparable(expected));
        // PostgreSQL takes settings back when a transaction fails, and Hornbeam when it is then rolled back.
        if (!expected.contains("Z E")) {
            assertThat(ours.settings)
                    .as("%s", what)
                    .containsEntry("application_name", theirs.settings.get("application_name"));
        }
        return expected;
    }

    /** A fault may be found at a later step than in PostgreSQL, so what only leads up to one is left out, as are notices. */
    private static List<String> comparable(List<String> answers) {
        List<String> kept = new ArrayList<>();
        for (String answer : answers) {
            while (answer.startsWith("E")
                    && !kept.isEmpty()
                    && kept.get(kept.size() - 1).matches("(?s)[12TtnH] .*")) {
                kept.remove(kept.size() - 1);
            }
            if (!answer.startsWith("N")) {
                kept.add(answer);
            }
        }
        return kept;
    }

    @Test
    void transactionsPipelinesAndPortals() throws IOException {
        Set<String> seen = new HashSet<>();
        for (long seed : RandomPrograms.seeds(150).toArray()) {
            try (Wire ours = Wire.admitted(hornbeam.url());
                    Wire theirs = Wire.admitted(postgresql.url())) {
                both(
                        ours,
                        theirs,
                        "the start",
                        wire -> wire.query(
                                "DROP TABLE IF EXISTS t, u; CREATE TABLE t (id int PRIMARY KEY, name varchar(50)); INSERT INTO t VALUES (1, 'a'), (3, 'c'); SET app.user_id = 0"));
                SplittableRandom random = new SplittableRandom(seed);
                List<String> history = new ArrayList<>(List.of("seed " + seed));
                if (seed % 2 == 0) {
                    // By chance alone, few fetches would find their cursor open.
                    both(
                            ours,
                            theirs,
                            history,
                            wire -> wire.query("DECLARE c CURSOR WITH HOLD FOR SELECT generate_series(1, 5)"));
                }
                for (int round = 0; round < 12; round++) {
                    List<String> statements = Stream.generate(() -> STATEMENTS
                                    .get(random.nextInt(STATEMENTS.size()))
                                    .replace("%d", "" + random.nextInt(5)))
                            .limit(random.nextInt(1, 4))
                            .toList();
                    int way = random.nextInt(4);
                    history.add(way + " " + statements);
                    seen.addAll(both(
                            ours,
                            theirs,
                            history,
                            wire -> way == 0
                                    ? wire.query(String.join("; ", statements))
                                    : pipeline(wire, statements, way)));
                }
                both(ours, theirs, history, wire -> wire.query("ROLLBACK; SELECT * FROM t ORDER BY id"));
            }
        }
        assertThat(seen).contains("Z I", "Z T", "Z E", "s ", "E 25P02", "E 23505", "E 25006", "C FETCH 2");
    }

    private static List<String> pipeline(Wire wire, List<String> statements, int way) throws IOException {
        for (String sql : statements) {
            wire.parse("", sql).bind("", "", false, way == 2).add('D', 'P', "");
            if (way == 3 && sql.startsWith("SELECT *")) {
                wire.add('E', "", 1);
            }
            wire.add('E', "", 0);
        }
        return wire.sync();
    }

    @Test
    void everyTypeInBothFormatsAndThroughCopy() throws IOException {
        try (Wire ours = Wire.admitted(hornbeam.url());
                Wire theirs = Wire.admitted(postgresql.url())) {
            for (String value : VALUES) {
                String type = value.substring(value.lastIndexOf("::") + 2);
                for (boolean binary : new boolean[] {false, true}) {
                    String row = both(
                                    ours,
                                    theirs,
                                    value,
                                    wire -> wire.parse("", "SELECT " + value)
                                            .bind("", "", false, binary)
                                            .add('D', 'P', "")
                                            .add('E', "", 0)
                                            .sync())
                            .get(3);
                    byte[] sent =
                            value.startsWith("NULL") ? null : row.substring(8).getBytes(ISO_8859_1);
                    both(
                            ours,
                            theirs,
                            "the parameter " + value,
                            wire -> wire.parse("", "SELECT $1::" + type + " AS v, ROW($1, 1)")
                                    .add('D', 'S', "")
                                    .bind("", "", binary, !binary, sent)
                                    .add('E', "", 0)
                                    .sync());
                }
                both(
                        ours,
                        theirs,
                        value,
                        wire -> wire.query("DROP TABLE IF EXISTS v; CREATE TABLE v (a "
                                + type.replace("\"char\"", "text").replace("numeric", "numeric(60, 9)") + ", b int)"));
                for (String options : COPY_OPTIONS) {
                    List<String> sent = both(
                            ours,
                            theirs,
                            value + options,
                            wire -> wire.query("COPY (SELECT " + value + " AS a, 1 AS b) TO STDOUT " + options));
                    byte[] data = sent.stream()
                            .filter(line -> line.startsWith("d"))
                            .map(line -> line.substring(2))
                            .collect(joining())
                            .getBytes(ISO_8859_1);
                    if (!type.equals("oid")) {
                        assertThat(both(
                                        ours,
                                        theirs,
                                        value + options,
                                        wire -> wire.add(
                                                        'Q', "COPY v FROM STDIN " + options + "; SELECT a::text FROM v")
                                                .add('d', Arrays.copyOf(data, 1))
                                                .add('d', Arrays.copyOfRange(data, 1, data.length))
                                                .add('c')
                                                .answers()))
                                .contains("C COPY 1");
                    }
                }
            }
        }
    }

    @Test
    void copyOfAwkwardData() throws IOException {
        List<String> pieces = List.of(
                "a", "", "\\N", "\\\\N", "\"", "\"\"", "\"x,\ny\"", "\\x41", "\\101", "\\t", " ", "é", ",", "\t", "\n");
        try (Wire ours = Wire.admitted(hornbeam.url());
                Wire theirs = Wire.admitted(postgresql.url())) {
            both(
                    ours,
                    theirs,
                    "the start",
                    wire -> wire.query("CREATE TEMP TABLE w (n serial, a text, b text CHECK (length(b) < 5))"));
            Set<String> seen = new HashSet<>();
            for (long seed : RandomPrograms.seeds(400).toArray()) {
                SplittableRandom random = new SplittableRandom(seed);
                String options = List.of("", "CSV", "(FORMAT csv, FORCE_NOT_NULL (a), FORCE_NULL (b))")
                        .get(random.nextInt(3));
                Supplier<String> field = () -> random.ints(random.nextInt(3), 0, pieces.size())
                        .mapToObj(pieces::get)
                        .collect(joining());
                String data = field.get()
                        + (options.isEmpty() ? "\t" : ",")
                        + field.get()
                        + (random.nextBoolean() ? "\n" : "");
                seen.addAll(both(
                        ours,
                        theirs,
                        options + " " + data,
                        wire -> wire.add(
                                        'Q',
                                        "DELETE FROM w; COPY w (a, b) FROM STDIN " + options
                                                + "; SELECT a, b FROM w ORDER BY n")
                                .add('d', (Object) data.getBytes(UTF_8))
                                .add('c')
                                .answers()));
            }
            assertThat(seen).contains("C COPY 1", "E 22P04", "E 23514");
        }
    }

    @Test
    void mistakesInTheProtocol() throws IOException {
        List<Talk> talks = List.of(
                wire -> wire.parse("s", "SELECT 1").parse("s", "SELECT 2").sync(),
                wire -> wire.bind("", "missing", false, false).add('E', "", 0).sync(),
                wire -> wire.add('E', "missing", 0).sync(),
                wire -> wire.parse("", "SELECT 1; SELECT 2").sync(),
                wire -> wire.parse("", "SELECT $1::int")
                        .bind("", "", false, false)
                        .sync(),
                wire -> wire.parse("", "SELECT $1::int")
                        .bind("", "", false, false, "x".getBytes(UTF_8))
                        .sync(),
                wire -> wire.parse("", "SELECT $1::int")
                        .bind("", "", true, false, new byte[5])
                        .sync(),
                wire -> wire.parse("", "SELECT $1::text")
                        .bind("", "", false, false, new byte[] {(byte) 0xFF})
                        .sync(),
                wire -> wire.add('C', 'S', "missing")
                        .add('C', 'P', "missing")
                        .add('H')
                        .add('d', "stray")
                        .sync(),
                wire -> wire.add('D', 'X', "").sync(),
                wire -> wire.add('Q', "CREATE TEMP TABLE f (a int); COPY f FROM STDIN")
                        .add('d', (Object) "1\n".getBytes(UTF_8))
                        .add('f', "no")
                        .answers(),
                wire -> wire.query("SELECT * FROM f"),
                wire -> wire.query("; -- nothing"));
        try (Wire ours = Wire.admitted(hornbeam.url());
                Wire theirs = Wire.admitted(postgresql.url())) {
            for (Talk talk : talks) {
                both(ours, theirs, talks.indexOf(talk), talk);
            }
        }
    }
}
