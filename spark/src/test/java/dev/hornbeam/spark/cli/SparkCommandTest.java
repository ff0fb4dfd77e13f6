package dev.hornbeam.spark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SparkCommandTest {
    private static final String VALUES = """
            Id,Name,Price,Born,Seen,Ok
            1,"a\tb\\t, 'c'
            d",1.50,1500-03-01,2026-01-31 10:00:00.123456,true
            2,"",12345678901234567890.25,,,
            3,東京,2.0,2026-01-31,2026-03-29 02:30:00,false
            """;

    @TempDir
    Path folder;

    private Path program(String text) throws IOException {
        return Files.writeString(folder.resolve("p.dl"), text);
    }

    @Test
    void aTotalCountsEachRowOfATable() throws IOException {
        Files.writeString(folder.resolve("sale.csv"), "who,amount\nann,5\nann,5\nann,2\n");
        assertThat(Spark.run(program("spent(W, sum(N)) :- sale(W, N). ?- spent(ann, S)."), "--facts", folder)
                        .ok())
                .isEqualTo("S\n12\n");
    }

    @Test
    void everyTypeSurvivesCsvInAndParquetAndCsvOut() throws IOException {
        Files.writeString(folder.resolve("item.csv"), VALUES);
        String rows = """
                A,B,C,D,E,F
                1,"a\tb\\t, 'c'
                d",1.5,1500-03-01,2026-01-31 10:00:00.123456,true
                2,"",12345678901234567890.25,,,
                3,東京,2,2026-01-31,2026-03-29 02:30:00,false
                """;
        assertThat(Spark.run("-q", "item(A, B, C, D, E, F)", "--facts", folder, "--sort")
                        .ok())
                .isEqualTo(rows);
        Spark.run("-q", "item(A, B, C, D, E, F)", "--facts", folder, "--output", folder.resolve("copy.parquet"))
                .ok();
        assertThat(Spark.session()
                        .read()
                        .parquet(folder.resolve("copy.parquet").toString())
                        .schema()
                        .simpleString())
                .isEqualTo("struct<A:bigint,B:string,C:decimal(22,2),D:date,E:timestamp_ntz,F:boolean>");
        assertThat(Spark.run("-q", "copy(A, B, C, D, E, F)", "--facts", folder, "--sort")
                        .ok())
                .isEqualTo(rows);
        Spark.run(
                        "-q",
                        "copy(a: 3, b: B, c: C)",
                        "--facts",
                        folder,
                        "--output",
                        folder.resolve("out"),
                        "--partitions",
                        1)
                .ok();
        assertThat(folder.resolve("out/part-00000")).content(UTF_8).isEqualTo("B,C\n東京,2\n");
        assertThat(Spark.run("-q", "copy(a: A)", "--facts", folder, "--output", folder.resolve("out"))
                        .failure(2))
                .contains("exists already");
    }

    @Test
    void aDecimalThatParquetCannotHoldIsWrittenAsText() {
        Spark run = Spark.run("-q", "X = 1.0 / 3 + 1000000", "--output", folder.resolve("x.parquet"));
        assertThat(run.failure(0)).contains("X is written as text");
        assertThat(Spark.run("-q", "x(X)", "--facts", folder).ok()).isEqualTo("X\n1000000." + "3".repeat(34) + "\n");
    }

    @Test
    void aColumnThatRulesCannotHoldIsRefusedByName() {
        Spark.session()
                .sql("SELECT array(1) AS tags")
                .write()
                .parquet(folder.resolve("t.parquet").toString());
        assertThat(Spark.run("-q", "t(X)", "--facts", folder).failure(1)).contains("tags", "array<int>");
    }

    @Test
    void aParquetFolderIsReadAsItIsNamed() {
        Spark.session()
                .sql("SELECT 1 AS id, '01234' AS zip")
                .write()
                .partitionBy("zip")
                .parquet(folder.resolve("t[1]").toString());
        assertThat(Spark.run("-q", "t(Id, Zip)", "--table", "t=" + folder.resolve("t[1]"))
                        .ok())
                .isEqualTo("Id,Zip\n1,01234\n");
    }

    @Test
    void aLocationThatCannotBeUsedIsNamed() throws IOException {
        assertThat(Spark.run("-q", "t(X)", "--table", "t=at-10:30.csv").failure(4))
                .contains("at-10:30.csv", "colon");
        assertThat(Spark.run("-q", "X = 1", "--checkpoint", program("").resolve("below-a-file"))
                        .failure(4))
                .contains("--checkpoint");
    }

    @Test
    void anErrorInATaskNamesItsRule() throws IOException {
        assertThat(Spark.run(program("n(0). n(2).\nq(Y) :- n(X), Y = 4 / X.\n?- q(Y)."))
                        .failure(1))
                .contains("p.dl:2:1", "division by zero");
        assertThat(Spark.run(program("n(a). n(2).\nq(sum(X)) :- n(X).\n?- q(Y)."))
                        .failure(1))
                .contains("p.dl:2:1", "needs numbers");
        assertThat(Spark.run(program("n(0). n(2). ?- n(X), 4 / X > 1, X * 1 / 1 != 0."))
                        .ok())
                .isEqualTo("X\n2\n");
    }

    @Test
    void limitsEndARunawayRecursion() throws IOException {
        Path endless = program("n(0). n(Y) :- n(X), Y = X + 1. ?- n(X).");
        assertThat(Spark.run(endless, "--max-rounds", 3).failure(3)).contains("after 3 rounds", "--max-rounds");
        assertThat(Spark.run(endless, "--timeout", 0.5).failure(3)).contains("--timeout");
    }

    @Test
    void aCountLeavesOutBeatenRows() throws IOException {
        Path distances = program(
                "e(a, c, 9). e(a, b, 1). e(b, c, 1). d(X, Y, min(K)) :- e(X, Y, K). d(X, Y, min(K)) :- d(X, Z, A), e(Z, Y, B), K = A + B. ?- d(X, Y, K).");
        assertThat(Spark.run(distances, "--count").ok()).isEqualTo("3\n");
    }
}
