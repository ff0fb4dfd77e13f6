package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.server.cli.Eventually;
import dev.hornbeam.server.cli.TestServer;
import dev.hornbeam.server.jdbc.Jdbc;
import dev.hornbeam.sql.type.PgType;
import java.io.IOException;
import java.net.SocketException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.postgresql.util.PSQLException;

class GuardsTest {
    private static final String ENDLESS = "SELECT count(*) FROM generate_series(1, 1000000000000)";
    private static final List<String> HELD = List.of(
            "queries_running", "queries_waiting", "query_memory_bytes", "snapshots_open", "postgresql_connections");

    @TempDir
    Path folder;

    private static int port(TestServer server) {
        return URI.create(server.url()).getPort();
    }

    private static Connection connect(TestServer server, String password, String options) throws SQLException {
        return DriverManager.getConnection(
                "jdbc:postgresql://127.0.0.1:" + port(server) + "/any?" + options, "anyone", password);
    }

    private static String refusal(TestServer server, String password, String options) {
        return catchThrowableOfType(
                        SQLException.class,
                        () -> connect(server, password, options).close())
                .getSQLState();
    }

    @Test
    void tokensArePasswordsAndOneMayOnlyRead() throws IOException, SQLException {
        try (TestServer server = new TestServer(
                        "--token-file",
                        Files.writeString(folder.resolve("w"), "write"),
                        "--read-token-file",
                        Files.writeString(folder.resolve("r"), "read"));
                Connection writer = connect(server, "write", "");
                Connection reader = connect(server, "read", "");
                Wire stranger = new Wire(port(server))) {
            assertThat(refusal(server, "wrong", "")).isEqualTo("28P01");
            assertThat(stranger.greet().answers()).singleElement().asString().contains("SCRAM-SHA-256");
            assertThat(stranger.query("DELETE FROM road")).containsExactly("E 08P01");
            Jdbc.run(writer, "CREATE SEQUENCE s");
            Jdbc.run(reader, "SET default_transaction_read_only = off");
            for (String sql : List.of(
                    "DELETE FROM road",
                    "COPY road FROM STDIN",
                    "CREATE TEMP TABLE t (a int)",
                    "SELECT nextval('s')",
                    "COPY (DELETE FROM road RETURNING *) TO STDOUT",
                    "BEGIN READ WRITE; LOCK road",
                    "ROLLBACK; SELECT pg_advisory_lock(1)")) {
                assertThat(Jdbc.failure(reader, sql).getSQLState()).as(sql).isIn("25006", "42501");
            }
            assertThat(Jdbc.query(reader, "SELECT count(*) FROM road")).containsExactly("7");
        }
    }

    @Test
    void aLockIsWaitedForOnlyAsLongAsWasAsked() throws IOException, SQLException {
        try (TestServer server = new TestServer();
                Connection holder = connect(server, "", "");
                Connection other = connect(server, "", "")) {
            Jdbc.run(holder, "BEGIN; SELECT pg_advisory_lock(1); SELECT * FROM road FOR UPDATE");
            assertThat(Jdbc.failure(other, "SELECT * FROM road FOR UPDATE NOWAIT")
                            .getSQLState())
                    .isEqualTo("55P03");
            Jdbc.run(other, "SET lock_timeout = 10");
            for (String sql : List.of(
                    "SELECT * FROM road FOR UPDATE SKIP LOCKED", "DELETE FROM road", "SELECT pg_advisory_lock(1)")) {
                assertThat(Jdbc.failure(other, sql).getSQLState()).as(sql).isEqualTo("55P03");
            }
            Jdbc.run(holder, "COMMIT");
            assertThat(Jdbc.query(other, "SELECT * FROM road FOR UPDATE NOWAIT"))
                    .hasSize(7);
        }
    }

    @Test
    void aBrokenConstraintIsNamedInTheFieldsOfItsError() throws IOException, SQLException {
        try (TestServer server = new TestServer();
                Connection connection = connect(server, "", "")) {
            Jdbc.run(
                    connection,
                    "CREATE TABLE t(a int CHECK (a > 0), b text NOT NULL, c int REFERENCES t(a), PRIMARY KEY (a), UNIQUE (b, c)); INSERT INTO t VALUES (1, 'x', 1)");
            assertThat(Stream.of("2, 'x', 1", "2, NULL, 1", "0, 'y', 1", "2, 'y', 3")
                            .map(row -> ((PSQLException) Jdbc.failure(connection, "INSERT INTO t VALUES (" + row + ")"))
                                    .getServerErrorMessage())
                            .map(error -> error.getTable() + " " + error.getColumn() + " " + error.getConstraint() + " "
                                    + error.getDetail()))
                    .containsExactly(
                            "t null t_b_c_key Key (b, c)=(x, 1) already exists.",
                            "t b null null",
                            "t null t_a_check null",
                            "t null t_c_fkey Key (c)=(3) is not present in table \"t\".");
        }
    }

    @Test
    void copyReachesNoFile() throws IOException {
        try (TestServer server = new TestServer();
                Wire wire = Wire.admitted(server.url())) {
            Path file = Files.writeString(folder.resolve("roads"), "a\tb\t1\n");
            for (String sql : List.of(
                    "COPY road FROM '%s'",
                    "COPY road TO '%s'", "COPY (SELECT 1) TO '%s'", "COPY road FROM PROGRAM 'cat %s'")) {
                assertThat(wire.query(sql.replace("%s", file.toString()))).containsExactly("E 42501", "Z I");
            }
            assertThat(file).hasContent("a\tb\t1\n");
        }
    }

    @Test
    void aServerWithTlsTakesNothingInTheClear() throws Exception {
        try (TestServer server = new TestServer(
                        "--key-store",
                        TestServer.keyStore(folder),
                        "--key-store-password-file",
                        Files.writeString(folder.resolve("password"), TestServer.KEY_PASSWORD));
                Connection connection = connect(server, "", "sslmode=require");
                Statement slow = connection.createStatement();
                Wire eager = new Wire(port(server))) {
            assertThat(Jdbc.query(connection, "SELECT repeat('x', 100) FROM generate_series(1, 5000)"))
                    .hasSize(5000);
            slow.setQueryTimeout(1);
            assertThat(catchThrowableOfType(SQLException.class, () -> slow.execute(ENDLESS))
                            .getSQLState())
                    .isEqualTo("57014");
            assertThat(refusal(server, "", "sslmode=disable")).isEqualTo("28000");
            assertThat(eager.add('\0', 80_877_103).greet().answers()).containsExactly("E 08P01");
        }
    }

    @Test
    void onlyTheRightKeyCancelsAndLeavingDoesToo() throws IOException {
        try (TestServer server = new TestServer()) {
            try (Wire wire = Wire.admitted(server.url())) {
                wire.add('Q', ENDLESS).send();
                Eventually.holds(
                        "it runs",
                        () -> server.database().jobs().running().stream()
                                .anyMatch(job -> job.budget().elapsed().toMillis() > 300));
                for (int secret : new int[] {wire.secret + 1, wire.secret}) {
                    assertThat(server.database().jobs().running())
                            .noneMatch(job -> job.budget().isCancelled())
                            .hasSize(1);
                    try (Wire other = new Wire(port(server))) {
                        assertThat(other.add('\0', 80_877_102, wire.id, secret).answers())
                                .isEmpty();
                    }
                }
                assertThat(wire.answers()).endsWith("E 57014", "Z I");
                wire.add('Q', "BEGIN; DELETE FROM road; LOCK road; " + ENDLESS).send();
                Eventually.holds("it runs again", () -> server.runningQueries() == 1);
            }
            Eventually.holds(
                    "nothing is held",
                    () -> HELD.stream().allMatch(name -> server.http().metric("hornbeam_" + name) == 0));
            assertThat(server.http().sql("DELETE FROM road").rows()).isEqualTo("[[7]]");
        }
    }

    @Test
    void limits() throws IOException {
        try (TestServer server = new TestServer(
                        "--max-body",
                        "2k",
                        "--max-upload",
                        "3k",
                        "--query-memory",
                        "8m",
                        "--max-statements",
                        "3",
                        "--max-connections",
                        "2",
                        "--max-queries",
                        "1",
                        "--max-queue",
                        "0");
                Wire wire = Wire.admitted(server.url());
                Wire busy = Wire.admitted(server.url())) {
            assertThat(refusal(server, "", "")).isEqualTo("53300");
            assertThat(wire.query("SET statement_timeout = 100; " + ENDLESS)).contains("E 57014");
            assertThat(wire.query("SELECT n FROM generate_series(1, 100000000) n ORDER BY -n"))
                    .contains("E 53200");
            IntStream.range(0, 5).forEach(i -> wire.parse("s" + i, "SELECT 1"));
            assertThat(wire.sync()).endsWith("E 54000", "Z I");
            byte[] rows = "a\tb\t1\n".repeat(300).getBytes(UTF_8);
            assertThat(wire.add('Q', "COPY road FROM STDIN")
                            .add('d', (Object) rows)
                            .add('d', (Object) rows)
                            .add('c')
                            .answers())
                    .endsWith("E 54000", "Z I");
            assertThat(wire.query("SELECT pg_advisory_lock(1), pg_advisory_lock(2)"))
                    .contains("C SELECT 1");
            busy.add('Q', "SELECT pg_advisory_lock(1); SELECT pg_advisory_unlock(1); " + ENDLESS)
                    .send();
            Eventually.holds(
                    "it waits for the lock",
                    () -> server.database().jobs().running().stream()
                            .anyMatch(job -> job.budget().elapsed().toMillis() > 200));
            assertThat(server.http().sql("SELECT 1").status())
                    .as("waiting holds no place")
                    .isEqualTo(200);
            assertThat(wire.query("SELECT pg_advisory_unlock(1)")).contains("C SELECT 1");
            Eventually.holds(
                    "the next statement runs",
                    () -> server.database().jobs().running().stream()
                            .anyMatch(job -> job.text().equals(ENDLESS)));
            assertThat(server.http().sql("SELECT 1").status()).isEqualTo(429);
            assertThat(wire.query("SELECT pg_advisory_unlock(2)"))
                    .as("the holder of a lock does not queue")
                    .contains("C SELECT 1");
            assertThat(wire.raw(new byte[] {'Q', 0x7F, 0, 0, 0}).answers()).containsExactly("E 54000");
        }
    }

    @Test
    void whatIsIdleOrStalledIsEnded() throws IOException {
        try (TestServer server =
                        new TestServer("--client-idle", "1", "--statement-idle", "1", "--connection-idle", "3");
                Wire idle = Wire.admitted(server.url());
                Wire half = Wire.admitted(server.url());
                Wire deaf = Wire.admitted(server.url());
                Wire mute = new Wire(port(server))) {
            assertThat(idle.query("BEGIN; DELETE FROM road; DECLARE c CURSOR FOR SELECT 1"))
                    .endsWith("Z T");
            deaf.add('Q', "SELECT repeat('x', 1000) FROM generate_series(1, 100000000)")
                    .send();
            assertThat(half.raw(new byte[] {'Q', 0, 0, 0, 9}).answers()).isEmpty();
            assertThat(mute.raw(new byte[1]).answers()).isEmpty();
            Eventually.holds("the cursor and the stalled query have gone", () -> server.runningQueries() == 0);
            assertThat(idle.answers()).containsExactly("E 25P03");
            Eventually.holds(
                    "nothing is held",
                    () -> HELD.stream().allMatch(name -> server.http().metric("hornbeam_" + name) == 0));
            assertThat(server.http().sql("SELECT count(*) FROM road").rows()).isEqualTo("[[7]]");
        }
    }

    @Test
    void aServerThatStopsSaysSo() throws IOException {
        TestServer server = new TestServer();
        try (Wire wire = Wire.admitted(server.url())) {
            wire.add('Q', "SELECT pg_sleep(0.5)").send();
            Eventually.holds(
                    "it runs",
                    () -> server.database().jobs().running().stream()
                            .anyMatch(job -> job.budget().elapsed().toMillis() > 100));
            server.close();
            assertThat(wire.answers()).contains("C SELECT 1");
            assertThat(wire.answers()).containsExactly("E 57P01");
        }
    }

    /** Valid conversations with some bytes changed. Each gets orderly answers, none of them an internal error, and leaves nothing behind. */
    @Test
    void damagedMessages() throws IOException {
        Set<String> seen = new HashSet<>();
        try (TestServer server = new TestServer("--timeout", "2", "--query-memory", "16m")) {
            server.http().sql("CREATE TABLE t (a numeric, b int[], c jsonb)").ok();
            for (long seed : RandomPrograms.seeds(1500).toArray()) {
                SplittableRandom random = new SplittableRandom(seed);
                List<byte[]> messages = conversation(random);
                try (Wire wire = new Wire(port(server))) {
                    for (int changes = random.nextInt(1, 4); changes > 0; changes--) {
                        damage(messages, random);
                    }
                    messages.forEach(wire::raw);
                    wire.send().socket.shutdownOutput();
                    for (List<String> answers = wire.answers(); !answers.isEmpty(); answers = wire.answers()) {
                        assertThat(answers).as("seed %d", seed).doesNotContain("E XX000");
                        seen.addAll(answers);
                    }
                } catch (SocketException reset) {
                    seen.add("reset");
                }
            }
            Eventually.holds(
                    "nothing is held",
                    () -> HELD.stream().allMatch(name -> server.http().metric("hornbeam_" + name) == 0));
        }
        assertThat(seen).contains("E 08P01", "E 22P03", "E 22P04", "E 54000", "E 22021", "C COPY 1", "C SELECT 1");
    }

    private static List<byte[]> conversation(SplittableRandom random) {
        List<PgType> types = List.of(PgType.values());
        PgType type = types.get(random.nextInt(types.size()));
        boolean isArray = random.nextInt(3) == 0;
        byte[] value = new byte[type.length > 0 && type.length < 64 ? type.length : 10];
        IntStream.range(0, value.length)
                .forEach(i ->
                        value[i] = (byte) (random.nextBoolean() ? 0 : random.nextInt(3) == 0 ? random.nextInt() : 1));
        byte[] sent = !isArray
                ? value
                : ByteBuffer.allocate(24 + value.length)
                        .putInt(1)
                        .putInt(0)
                        .putInt(type.oid)
                        .putInt(1)
                        .putInt(1)
                        .putInt(value.length)
                        .put(value)
                        .array();
        boolean isBinary = random.nextBoolean();
        byte[] data = !isBinary
                ? "1.5,\"{1,2}\",\"[1]\"\n".getBytes(UTF_8)
                : ByteBuffer.allocate(35)
                        .put(CopyOptions.BINARY_SIGNATURE)
                        .putLong(0)
                        .putShort((short) 3)
                        .putLong(-1)
                        .putInt(-1)
                        .putShort((short) -1)
                        .array();
        return new ArrayList<>(List.of(
                Wire.message('\0', 3 << 16, "user", "u", "options", "-c jit=off", ""),
                Wire.message('P', "s", "SELECT $1", (short) 1, isArray ? type.arrayOid : type.oid),
                Wire.message('D', 'S', "s"),
                Wire.message(
                        'B',
                        "p",
                        "s",
                        (short) 1,
                        (short) random.nextInt(2),
                        (short) 1,
                        sent.length,
                        sent,
                        (short) 1,
                        (short) random.nextInt(2)),
                Wire.message('E', "p", 2),
                Wire.message('C', 'P', "p"),
                Wire.message('S'),
                Wire.message(
                        'Q',
                        "BEGIN; DECLARE c CURSOR FOR ?- reach(oslo, Y); FETCH 2 IN c; SET x.y TO 1; COPY t FROM STDIN (FORMAT "
                                + (isBinary ? "binary)" : "csv)")),
                Wire.message('d', (Object) data),
                Wire.message('c'),
                Wire.message('X')));
    }

    private static void damage(List<byte[]> messages, SplittableRandom random) {
        int which = random.nextInt(messages.size());
        byte[] message = messages.get(which).clone();
        switch (random.nextInt(8)) {
            case 0 -> messages.add(random.nextInt(messages.size()), message);
            case 1 -> messages.remove(which);
            case 2 -> messages.set(which, Arrays.copyOf(message, random.nextInt(1, message.length + 1)));
            default -> {
                message[random.nextInt(message.length)] =
                        (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(-1, 2));
                messages.set(which, message);
            }
        }
    }
}
