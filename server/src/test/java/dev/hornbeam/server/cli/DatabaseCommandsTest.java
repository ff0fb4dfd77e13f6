package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.command.run.Terminal;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each command, on a folder and on a server's URL. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
class DatabaseCommandsTest {
    @Parameter
    boolean remote;

    @TempDir
    Path folder;

    private TestServer server;

    @BeforeEach
    void fill() throws IOException {
        server = remote ? new TestServer() : null;
        assertThat(db("load", file("edge.csv", "Src;Dst\na;b\nb;c\nc;007\n")).ok())
                .contains("edge(src: text, dst: text): created, 3 rows", "semicolon");
        db(
                        "rules",
                        "put",
                        "paths",
                        file("paths.dl", "path(X, Y) :- edge(X, Y).\npath(X, Y) :- path(X, Z), path(Z, Y).\n"))
                .ok();
    }

    @AfterEach
    void stop() {
        if (remote) {
            server.close();
        }
    }

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Cli db(Object... arguments) {
        return Cli.run(
                Map.of(
                        "HORNBEAM_DB",
                        remote ? server.url() : folder.resolve("db").toString()),
                "",
                arguments);
    }

    @Test
    void anAnswerWrittenAsParquetLoadsAgain() throws IOException {
        Path file = folder.resolve("copy.parquet");
        try (OutputStream out = Files.newOutputStream(file)) {
            Terminal terminal = new Terminal(
                    InputStream.nullInputStream(),
                    out,
                    System.err,
                    false,
                    Map.of(
                            "HORNBEAM_DB",
                            remote ? server.url() : folder.resolve("db").toString()));
            assertThat(Main.run(List.of("sql", "SELECT * FROM edge", "--format", "parquet"), terminal))
                    .isZero();
        }
        assertThat(db("load", file).ok()).contains("copy(src: text, dst: text): created, 3 rows", "Parquet");
        assertThat(db("query", "copy(c, Y)").rows()).containsExactly("007");
    }

    @Test
    void eachFileOfAnArchiveIsATable() throws IOException {
        Path archive = folder.resolve("all.zip");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archive))) {
            for (String[] entry : new String[][] {{"a.jsonl", "{\"n\": 1}\n"}, {"data/b.txt", "# edges\n1 2\n"}}) {
                zip.putNextEntry(new ZipEntry(entry[0]));
                zip.write(entry[1].getBytes(StandardCharsets.UTF_8));
            }
        }
        db("load", archive).ok();
        assertThat(db("query", "a(X), b(X, Y)").rows()).containsExactly("1,2");
    }

    @Test
    void anEmptyFactsFileIsAnEmptyRelation() throws IOException {
        file("blocked.facts", "");
        assertThat(Cli.run("run", file("p.dl", "?- edge(a, Y), not blocked(a, Y)."), "--facts", folder)
                        .rows())
                .containsExactly("b");
    }

    @Test
    void answersGoalsAndSql() throws IOException {
        assertThat(db("query", "path($from, Y)", "--param", "from=a", "--sort").ok())
                .isEqualTo("Y\n007\nb\nc\n");
        assertThat(db("query", "path(X, Y)", "--count").ok()).isEqualTo("6\n");
        assertThat(db("query", "far(Y)", "--rules", file("far.dl", "far(Y) :- path(a, Y), not edge(a, Y)."), "--sort")
                        .rows())
                .containsExactly("007", "c");
        assertThat(db("sql", "SELECT x FROM path WHERE y = ? ORDER BY x", "--param", "007")
                        .rows())
                .containsExactly("a", "b", "c");
        assertThat(db("query", "path(a, c)", "--format", "json").ok())
                .startsWith("{\"columns\":[{\"name\":\"answer\",\"type\":\"boolean\"}],\"rows\":[[true]]");
        assertThat(db("query", "path(a, Y)", "--stats").err())
                .contains("goals expanded: ", "repeats terminated: ", "assertions touched: ");
        assertThat(db("query", "path(X, Y)", "--limit", "2").err()).contains("truncated");
        assertThat(db("explain", "path(X, c)").ok()).contains("goal termination", "index on (dst)");
    }

    @Test
    void keepsRuleSets() {
        assertThat(db("rules", "list").ok().lines()).contains("paths");
        assertThat(db("rules", "show", "paths").ok()).startsWith("path(X, Y) :- edge(X, Y).");
        assertThat(db("sql", "DROP TABLE edge").failure(1)).contains("paths", "path(X, Y) :- edge(X, Y).");
        db("rules", "drop", "paths").ok();
        assertThat(db("query", "path(a, Y)").failure(1)).contains("<query>:1:1");
    }

    @Test
    void replacingRowsKeepsNotNull() throws IOException {
        db("sql", "CREATE TABLE named (id INT, name TEXT NOT NULL)").ok();
        assertThat(db("load", file("named.csv", "id,name\n1,a\n2,\n"), "--replace")
                        .failure(1))
                .contains("named.csv:3", "null");
    }

    @Test
    void badInputIsPlacedAndChangesNothing() throws IOException {
        assertThat(db("rules", "put", "paths", file("bad.dl", "ok(1).\npath(X, Y) :- egde(X, Y)."))
                        .failure(1))
                .contains("bad.dl:2:15", "did you mean edge");
        assertThat(db("load", file("more.csv", "src,dst\nx,y\n1,2,3\n"), "--table", "edge", "--replace")
                        .failure(1))
                .contains("more.csv:3");
        assertThat(db("load", file("half.sql", "DELETE FROM edge;\nINSERT INTO nowhere VALUES (1);"))
                        .failure(1))
                .contains("half.sql:2");
        assertThat(db("query", "path(X, Y)", "--count").ok()).isEqualTo("6\n");
    }

    @Test
    void setsBadRowsAside() throws IOException {
        Path rejects = folder.resolve("rejects.csv");
        assertThat(db("load", file("more.csv", "src,dst\nx,y\n1,2,3\n"), "--table", "edge", "--rejects", rejects)
                        .ok())
                .contains("appended, 1 row");
        assertThat(rejects).hasContent("1,2,3");
    }

    @Test
    void aLimitHasItsOwnStatus() throws IOException {
        Path endless = file("n.dl", "n(0). n(Y) :- n(X), Y = X + 1.");
        assertThat(db("query", "n(X), X < 0", "--rules", endless, "--timeout", "1")
                        .failure(3))
                .contains("--timeout", "n(Y) :- n(X)");
    }

    @Test
    void aBackupRestores() {
        Path backup = folder.resolve("all.backup");
        db("backup", backup).ok();
        assertThat(db("sql", "DELETE FROM edge WHERE src <> 'a'").ok()).contains("2 rows");
        assertThat(db("restore", backup).failure(1)).contains("--replace");
        db("restore", backup, "--replace").ok();
        assertThat(db("query", "path(X, Y)", "--count").ok()).isEqualTo("6\n");
    }

    @Test
    void loadsASqliteDump() throws IOException {
        Path dump = file("dump.sql", """
                PRAGMA foreign_keys=OFF;
                BEGIN TRANSACTION;
                CREATE TABLE part(id INTEGER PRIMARY KEY AUTOINCREMENT, name, weight REAL, parent INT REFERENCES part(id));
                INSERT INTO part VALUES(1,'it''s; a bike',9.5,NULL);
                INSERT INTO part VALUES(2,replace('two\\nlines','\\n',char(10)),0.25,1);
                DELETE FROM sqlite_sequence;
                INSERT INTO sqlite_sequence VALUES('part',2);
                CREATE INDEX by_name ON part(name);
                CREATE TRIGGER log AFTER INSERT ON part BEGIN UPDATE part SET name = 'x'; DELETE FROM part; END;
                CREATE VIEW heavy AS SELECT * FROM part;
                COMMIT;
                """);
        assertThat(db("load", dump).ok())
                .contains(
                        "2 rows", "skipped 1 × CREATE INDEX", "skipped 1 × CREATE TRIGGER", "skipped 1 × CREATE VIEW");
        assertThat(db("query", "part(I, N, W, P)", "--sort").ok())
                .isEqualTo("I,N,W,P\n1,it's; a bike,9.5,\n2,\"two\nlines\",0.25,1\n");
    }
}
