package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** What reaches a user through each way in: counts, dates as parameters, and warnings. */
class SurprisesTest {
    @Test
    void aFalseGoalHasNoAnswerToCount() {
        try (TestServer server = new TestServer()) {
            assertThat(Cli.run("query", "road(oslo, nowhere, _)", "--count", "--db", server.url())
                            .ok())
                    .isEqualTo("0\n");
            assertThat(Cli.run("query", "road(oslo, _, _)", "--count", "--db", server.url())
                            .ok())
                    .isEqualTo("1\n");
            assertThat(Cli.run("sql", "?- road(oslo, nowhere, _)", "--count", "--db", server.url())
                            .ok())
                    .isEqualTo("0\n");
            assertThat(Cli.run("sql", "SELECT false AS answer", "--count", "--db", server.url())
                            .ok())
                    .isEqualTo("1\n");
        }
    }

    @Test
    void aParameterIsADateWhereOneIsNeeded() {
        try (TestServer server = new TestServer()) {
            server.http()
                    .sql("CREATE TABLE task (name TEXT, due DATE, done TIMESTAMP)")
                    .ok();
            server.http()
                    .sql("INSERT INTO task VALUES ('2024-03-01', '2024-03-01', '2024-03-01 10:00:00')")
                    .ok();
            server.http()
                    .sql("CREATE RULES r AS $$ due_by(D) :- task(_, X, _), X <= D. $$")
                    .ok();
            for (String goal : List.of(
                    "task(_, $d, _)",
                    "due_by($d)",
                    "task(_, _D, _), _D = greatest(_D, $d)",
                    "task($d, _, _)",
                    "task(_, _, _T), _T > $d",
                    "task(_, _D, _), _D - $d = 0",
                    "task(_, _, $t)")) {
                assertThat(Cli.run(
                                        "query",
                                        goal,
                                        "--param",
                                        "d=2024-03-01",
                                        "--param",
                                        "t=2024-03-01T10:00",
                                        "--db",
                                        server.url())
                                .rows())
                        .as(goal)
                        .containsExactly("true");
            }
            assertThat(server.http()
                            .query("{\"query\": \"task(_, $d, _)\", \"params\": {\"d\": \"2024-03-01\"}}")
                            .rows())
                    .isEqualTo("[[true]]");
        }
    }

    @Test
    void aBadPatternIsQuotedAsItWasWritten() {
        try (TestServer server = new TestServer()) {
            assertThat(Cli.run("query", "matches(a, '(')", "--db", server.url()).failure(1))
                    .contains("matches(a, '(')");
        }
    }

    @Test
    void warningsReachEveryClient() {
        try (TestServer server = new TestServer()) {
            assertThat(Cli.run("query", "road(X, _, 'fär')", "--db", server.url())
                            .err())
                    .contains("never match");
            for (String type : List.of("text/csv", "application/x-ndjson")) {
                assertThat(server.http()
                                .with("Accept", type)
                                .query("road(X, _, 'fär')")
                                .header("Hornbeam-Warnings"))
                        .contains("never match", "f\\u00E4r");
            }
        }
    }
}
