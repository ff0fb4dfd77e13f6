package dev.hornbeam.database.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.Settings;
import dev.hornbeam.database.load.ScriptLoad;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.formats.table.Input;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The dumps named after a tool were made by it. The others are model-written, each with one thing that real dumps have. */
class DumpsTest {
    private static final Path DUMPS = Path.of("src/test/resources/dumps");

    @TempDir
    Path folder;

    private Database database;

    @BeforeEach
    void open() {
        database = Database.open(folder.resolve("db"), Settings.standard());
    }

    @AfterEach
    void close() {
        database.close();
    }

    /** The notes of the load. */
    private String load(Path script) {
        Budget budget = new Budget(Limits.standard());
        return database
                .write(budget, transaction -> ScriptLoad.load(database, transaction, Input.of(script), true, budget))
                .stream()
                .flatMap(report -> report.notes().stream())
                .toList()
                .toString();
    }

    private Outcome sql(String statement) {
        return Outcome.of(database.openSession(true), statement);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            pg-atomic          # SELECT count(*) FROM a                       # [[0]]                    # CREATE PROCEDURE
            pg-partition       # SELECT * FROM e                              # [[1]]                    # a copy of the rows
            pg-inherits        # SELECT * FROM p                              # [[1]]                    # a copy of the rows
            pg-not-finite      # SELECT * FROM t ORDER BY d                   # [[2020-01-02, 1.5], [infinity, NaN]] # t.x is text, because it holds NaN
            mysql-misfits      # SELECT * FROM t ORDER BY n                   # [[1, 2020-01-02 03:04:05], [18446744073709551615, null]] # t.d may be null
            pg-two-schemas     # SELECT * FROM a.t, b.t                       # [[1, 2]]                 # keep their schemas
            pg-casts           # INSERT INTO g(p) VALUES (1) RETURNING s      # [[new]]                  # []
            pg-timestamptz     # SELECT min(t) FROM a                         # [[2024-10-27 00:30:00]]  # []
            pg-latin9          # SELECT * FROM a                              # [[cœur]]                 # SET
            sqlite-null-key    # INSERT INTO t(n) VALUES ('a'), ('b') RETURNING id # [[1], [2]]          # PRAGMA
            sqlite-mixed       # SELECT count(*) FROM t                       # [[3]]                    # because it holds ''
            sqlite-iso-time    # SELECT * FROM t                              # [[2024-01-02 03:04:05]]  # UTC
            sqlite-column-name # SELECT * FROM v                              # [[3]]                    # PRAGMA
            drop-database      # SELECT count(*) FROM t                       # [[0]]                    # DROP DATABASE
            no-header-trigger  # SELECT count(*) FROM t                       # [[0]]                    # CREATE TRIGGER
            national-literal   # SELECT * FROM t                              # [[Łąka]]                 # []
            mysql-engine       # SELECT count(*) FROM t                       # [[0]]                    # []
            mysql-quote        # SELECT * FROM t                              # [[O'Hara]]               # []
            mariadb-dump       # SELECT photo FROM staff WHERE id = 1         # [[\\x00ff27]]            # in hexadecimal
            mariadb-compact    # SELECT photo FROM staff WHERE id = 1         # [[\\x00ff27]]            # json_valid
            """)
    void aDumpGivesItsRowsAndSaysWhatItLeftOut(String dump, String query, String rows, String note) {
        assertThat(load(DUMPS.resolve(dump + ".sql"))).contains(note);
        assertThat(sql(query)).hasToString(rows);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            pg-casts        # INSERT INTO g(p) VALUES (0)          # check
            pg-unique-index # INSERT INTO a VALUES ('k'), ('k')    # unique
            pg-unique-index # INSERT INTO b VALUES ('k')           # foreign_key
            """)
    void itsConstraintsHoldAfterwards(String dump, String write, String violated) {
        load(DUMPS.resolve(dump + ".sql"));
        assertThat(sql(write).code()).isEqualTo(violated + "_violation");
    }

    @ParameterizedTest
    @ValueSource(strings = {"pg_dump", "pg_dump-inserts", "sqlite3", "mariadb-dump", "mariadb-compact"})
    void oneDatabaseIsTheSameFromEveryToolAndItsTriggerNeverRuns(String dump) {
        load(DUMPS.resolve(dump + ".sql"));
        assertThat(load(DUMPS.resolve(dump + ".sql"))).contains("CREATE TRIGGER", "CREATE VIEW");

        assertThat(sql("SELECT id, boss, name, pay = 1.5, hired FROM staff ORDER BY id")
                        .toString())
                .isEqualToIgnoringCase("[[1, null, O'Hara\\\t\nż, true, 2024-10-27 00:30:00], [2, 1, Bo, null, null]]");
        assertThat(sql("SELECT sum(y) FROM log")).hasToString("[[21]]");
        assertThat(sql("INSERT INTO staff(boss) VALUES (1) RETURNING id, name")).hasToString("[[3, new]]");
        assertThat(sql("INSERT INTO staff(name) VALUES ('Bo')").code()).isEqualTo("unique_violation");
        assertThat(sql("INSERT INTO staff(name, pay) VALUES ('Cy', 0)").code()).isEqualTo("check_violation");
    }

    @Test
    void copyReadsBytesThatAreGivenByTheirNumbers() throws IOException {
        load(Files.writeString(
                folder.resolve("t.sql"),
                "CREATE TABLE t (n text);\nCOPY t FROM stdin;\n\\101\\305\\274\\x42\\\\101\n\\.\n"));
        assertThat(sql("SELECT * FROM t")).hasToString("[[AżB\\101]]");
    }

    @Test
    void inMySqlHexadecimalSpellsTextInAColumnOfCharacters() throws IOException {
        load(
                Files.writeString(
                        folder.resolve("t.sql"),
                        "CREATE TABLE t (a varchar(2), b blob) ENGINE=InnoDB;\nINSERT INTO t VALUES (X'41c5bc', _binary 'A');\n"));
        assertThat(sql("SELECT * FROM t")).hasToString("[[Aż, \\x41]]");
    }

    @Test
    void keysMayFollowTheRowsAsPhpMyAdminWritesThem() throws IOException {
        String notes = load(Files.writeString(folder.resolve("t.sql"), """
        SET time_zone = "+02:00";
        CREATE TABLE `t` (`id` int NOT NULL, `b` bit(1)) ENGINE=InnoDB;
        INSERT INTO `t` VALUES (1, b'1');
        ALTER TABLE `t` ADD PRIMARY KEY (`id`), ADD KEY `k` (`b`);
        """));
        assertThat(notes).contains("+02:00", "indexes that are not unique");
        assertThat(sql("SELECT * FROM t")).hasToString("[[1, \\x01]]");
        assertThat(sql("INSERT INTO t(id) VALUES (1)").code()).isEqualTo("unique_violation");
    }

    @Test
    void aGeneratedColumnOfSqliteShiftsNoValue() throws IOException {
        String notes = load(
                Files.writeString(
                        folder.resolve("t.sql"),
                        "PRAGMA foreign_keys=OFF;\nCREATE TABLE t(a int, g int as (a*2), b int);\nINSERT INTO t VALUES(1,5);\n"));
        assertThat(notes).contains("the generated column g");
        assertThat(sql("SELECT a, b FROM t")).hasToString("[[1, 5]]");
    }

    @Test
    void bytesThatAreNoTextAreRefusedOutsideAValue() throws IOException {
        Path script = Files.writeString(
                folder.resolve("t.sql"),
                "/*!40101 SET NAMES utf8 */;\nCREATE TABLE `é` (n int);\n",
                StandardCharsets.ISO_8859_1);
        assertThatThrownBy(() -> load(script)).hasMessageContaining("not valid UTF-8");
    }

    @Test
    void sqlitesInfinityWidensItsColumn() throws IOException {
        String notes = load(
                Files.writeString(
                        folder.resolve("t.sql"),
                        "PRAGMA foreign_keys=OFF;\nCREATE TABLE t(r real);\nINSERT INTO t VALUES(1.5);\nINSERT INTO t VALUES(1e999);\nINSERT INTO t VALUES(-9.0e+999);\n"));
        assertThat(notes).contains("t.r is text");
        assertThat(sql("SELECT r FROM t ORDER BY r")).hasToString("[[-Infinity], [1.5], [Infinity]]");
    }
}
