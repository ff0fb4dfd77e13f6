package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What commands make of files that they read, and what they do to files that are there already. */
class FilesTest {
    @TempDir
    Path folder;

    private Path db() {
        return folder.resolve("db");
    }

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Cli sql(String text) {
        return Cli.run("sql", text, "--db", db());
    }

    @Test
    void noOutputReplacesAFileOfAnotherKind() throws IOException {
        Path rows = file("t.csv", "a,b\n1,2\n3\n");
        Path notes = file("notes.txt", "mine");
        sql("CREATE TABLE kept AS SELECT 1 AS x").ok();
        Files.createSymbolicLink(folder.resolve("link"), db());
        for (Path target : List.of(db().resolve("hornbeam.mv.db"), folder.resolve("link/new.backup"), notes)) {
            assertThat(Cli.run("backup", target, "--db", db()).status())
                    .as("%s", target)
                    .isNotZero();
            assertThat(Cli.run("load", rows, "--rejects", target, "--db", db()).status())
                    .as("%s", target)
                    .isNotZero();
        }
        assertThat(notes).hasContent("mine");
        assertThat(sql("SELECT x FROM kept").rows()).containsExactly("1");
        for (int time = 0; time < 2; time++) {
            Cli.run("backup", folder.resolve("own.backup"), "--db", db()).ok();
            Cli.run("load", rows, "--rejects", folder.resolve("rejects.csv"), "--db", db())
                    .ok();
        }
        Cli.run("backup", notes, "--overwrite", "--db", db()).ok();
        assertThat(Files.size(notes)).isGreaterThan(4);
    }

    @Test
    void onlyTheOwnerMayReadADatabaseOrItsBackup() throws IOException {
        sql("CREATE TABLE t(x INT)").ok();
        Cli.run("backup", folder.resolve("b"), "--db", db()).ok();
        for (Path made : List.of(db(), db().resolve("hornbeam.mv.db"), folder.resolve("b"))) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(made)))
                    .endsWith("------");
        }
    }

    @Test
    void aFieldOfAFactsFileIsItsText() throws IOException {
        file("method.facts", "run\t\nadd\tint\n");
        file("flow.facts", "%1\t%2\n#a\tb\n");
        file("odd.facts", " a\tb \nNULL\t\\N\n");
        file("num.facts", "1\t0.10\n2\t2020-01-01\n");
        file("one.facts", "a\n\nb\n");
        Path program = file("p.dl", ":- relation method(name: text, type: text).");
        Map.of(
                        "method(N, '')",
                        List.of("run"),
                        "flow(A, _)",
                        List.of("#a", "%1"),
                        "odd(' a', 'b '), odd('NULL', X)",
                        List.of("\\N"),
                        "num(1, X)",
                        List.of("0.10"),
                        "one(X), N = length(X), N < 1",
                        List.of("\"\",0"))
                .forEach((goal, rows) -> assertThat(Cli.run("run", program, "--facts", folder, "-q", goal)
                                .rows())
                        .as(goal)
                        .containsExactlyInAnyOrderElementsOf(rows));
    }

    @Test
    void aTotalCountsEachRowOfAFileAndSoDoesItsNormalForm() throws IOException {
        Path program = file("p.dl", "spent(W, sum(N), avg(N)) :- paid(W, N). ?- spent(ann, S, A).");
        file("paid.csv", "who,sum\nann,5\nann,5\nann,2\n");
        Cli run = Cli.run("run", program, "--facts", folder);
        assertThat(run.rows()).containsExactly("12,4");
        assertThat(run.err()).isEmpty();
        Path normal = file(
                "normal.dl", Cli.run("transform", program, "--facts", folder).ok());
        assertThat(Cli.run("run", normal, "--facts", folder).rows()).containsExactly("12,4");
        Cli.run("load", folder.resolve("paid.csv"), "--db", db()).ok();
        assertThat(Cli.run("why", "spent(ann, 12, 4)", "--rules", program, "--db", db())
                        .ok())
                .containsSubsequence("paid(ann, 5)", "paid(ann, 5)");
    }

    @Test
    void replacingKeepsDeclaredTypesAndBreaksNoRule() throws IOException {
        sql("CREATE TABLE ban(who VARCHAR(9), until TIMESTAMP)").ok();
        Cli.run("load", file("ban.csv", "who,until,why\n007,2099-01-01,spam\n"), "--replace", "--db", db())
                .ok();
        assertThat(sql("SELECT * FROM ban").rows()).containsExactly("007,2099-01-01 00:00:00,spam");
        assertThat(Cli.run("load", file("ban.csv", "who,until,why\nann,soon,spam\n"), "--replace", "--db", db())
                        .failure(1))
                .contains("until is timestamp");

        Cli.run("load", file("age.csv", "who,years\nann,30\n"), "--db", db()).ok();
        sql("CREATE RULES r AS $$ adult(W) :- age(W, Y), Y >= 18. $$").ok();
        assertThat(Cli.run("load", file("age.csv", "who,years\nann,thirty\n"), "--replace", "--db", db())
                        .failure(1))
                .contains("would break a rule");
        assertThat(sql("SELECT * FROM adult").rows()).containsExactly("ann");
        sql("CREATE OR REPLACE RULES r AS $$ known(W, Y) :- age(W, Y) ; W = bo, Y = 3. adult(W) :- known(W, Y), Y >= 18. $$")
                .ok();
        assertThat(Cli.run("load", folder.resolve("age.csv"), "--replace", "--db", db())
                        .failure(1))
                .contains("passes over some values");
        assertThat(Cli.run("load", file("age.csv", "who,years\n"), "--replace", "--db", db())
                        .ok())
                .contains("years: integer");
    }

    /** Format version 2 took such a rule with a warning. */
    @Test
    void aBackupWithARuleThatOrdersTextAndNumbersIsRestored() {
        Cli.run("restore", "src/test/resources/text-over-five.backup", "--db", db())
                .ok();
        assertThat(Cli.run("query", "ban(U, _)", "--db", db()).rows()).containsExactly("a");
        assertThat(Cli.run("query", "b(U)", "--db", db()).failure(1)).contains("compares text with integer");
        sql("CREATE TABLE other(x INT)").ok();
    }

    @Test
    void aParquetFileThatExpandsWithoutEndIsRefused() {
        assertThat(Cli.run("load", "../formats/src/test/resources/files/expands.parquet", "--db", db())
                        .err())
                .contains("expands");
        assertThat(sql("SELECT * FROM expands").status()).isEqualTo(1);
    }
}
