package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandLineTest {
    @TempDir
    Path folder;

    @Test
    void runReadsEachKindOfFileInAFolder() throws IOException {
        Files.writeString(folder.resolve("a.facts"), "1\t2\n");
        Files.writeString(folder.resolve("b.tsv"), "x\ty\n2\t3\n");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("c.csv.gz")))) {
            out.write("x,y\n3,four\n".getBytes(UTF_8));
        }
        assertThat(Cli.run("run", "--facts", folder, "-q", "a(A, _B), b(_B, _C), c(_C, D)")
                        .ok())
                .isEqualTo("A,D\n1,four\n");
    }

    @Test
    void aTableCanComeFromStandardInput() {
        assertThat(Cli.run(Map.of(), "a,b\n\"\",\n", "run", "--table", "t=-", "-q", "t(A, B)")
                        .ok())
                .isEqualTo("A,B\n\"\",\n");
    }

    @Test
    void csvIsExactUnlessItIsForASpreadsheet() {
        String goal = "A = '=1+1', B = -5, C = 'say \"hi\"'";
        assertThat(Cli.run("run", "-q", goal).rows()).containsExactly("=1+1,-5,\"say \"\"hi\"\"\"");
        assertThat(Cli.run("run", "-q", goal, "--spreadsheet").rows()).containsExactly("'=1+1,-5,\"say \"\"hi\"\"\"");
    }

    @Test
    void aTableDoesNotPassControlCharactersToTheTerminal() {
        assertThat(Cli.run("run", "-q", "A = 'x\033[2J'", "--format", "table").ok())
                .contains("x\\x1b[2J")
                .doesNotContain("\033");
    }

    @Test
    void badUsageHasItsOwnStatus() {
        assertThat(Cli.run("qurey").failure(2)).contains("did you mean query");
        assertThat(Cli.run("run", "--strategy", "fast", "-q", "X = 1").failure(2))
                .contains("auto, goal or bottom-up");
        assertThat(Cli.run("serve", "--host", "0.0.0.0").failure(2)).contains("--token-file");
    }

    @Test
    void aMissingDatabaseIsNotCreatedByAQuestion() {
        assertThat(Cli.run("query", "p(X)", "--db", folder.resolve("typo")).failure(4))
                .contains("no database");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aFolderThatAServerHoldsCanStillBeAskedAndBackedUp() {
        try (TestServer server = new TestServer("--db", folder.resolve("db"))) {
            assertThat(Cli.run("query", "road(A, B, C)", "--db", folder.resolve("db"))
                            .rows())
                    .hasSize(7);
            Cli.run("backup", folder.resolve("copy"), "--db", folder.resolve("db"))
                    .ok();
        }
        Cli.run("restore", folder.resolve("copy"), "--db", folder.resolve("new"))
                .ok();
        assertThat(Cli.run("query", "team_size(ada, N)", "--db", folder.resolve("new"))
                        .rows())
                .containsExactly("7");
    }
}
