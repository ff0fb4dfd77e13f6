package dev.hornbeam.server.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.server.cli.Http;
import dev.hornbeam.server.cli.TestServer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PagesAndTablesTest {
    private final TestServer server = new TestServer("--max-connections", 2);
    private final Http http = server.http();

    PagesAndTablesTest() {
        http.send("PUT", "/v1/tables/n", "v\n1\n2\n3\n4\n5\n6\n").ok();
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private Http.Reply pageAfter(String path, Http.Reply page) {
        return http.send("POST", path, "{\"cursor\": " + page.ok().json().get("next") + "}");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"/v1/query | n(V)", "/v1/sql | SELECT v FROM n"})
    void allPagesShowOneCommit(String path, String question) {
        Http.Reply first = http.send("POST", path + "?page_size=2", question);
        http.send("PUT", "/v1/tables/n", "v\n0\n").ok();
        Http.Reply second = pageAfter(path, first);
        assertThat(pageAfter(path, first).rows())
                .as("a page that was lost is given again")
                .isEqualTo(second.rows());
        Http.Reply last = pageAfter(path, second);
        assertThat(last.json().get("next").isNull()).isTrue();
        assertThat(Stream.of(first, second, last)
                        .flatMap(page -> page.json().get("rows").valueStream())
                        .map(row -> row.get(0).asInt()))
                .containsExactlyInAnyOrder(1, 2, 3, 4, 5, 6);
        assertThat(last.header("Hornbeam-Commit")).isEqualTo(first.header("Hornbeam-Commit"));
        pageAfter(path, first).problem(410, "cursor_expired");
        assertThat(server.runningQueries()).isZero();
    }

    @Test
    void theCursorThatHasWaitedLongestMakesRoom() {
        List<Http.Reply> pages = Stream.generate(() -> http.query("{\"query\": \"n(V)\", \"page_size\": 1}"))
                .limit(3)
                .toList();
        pageAfter("/v1/query", pages.get(0)).problem(410, "cursor_expired");
        pageAfter("/v1/query", pages.get(1)).ok();
        http.query("{\"query\": \"n(1)\", \"cursor\": " + pages.get(2).json().get("next") + "}")
                .problem(400, "bad_request");
    }

    @Test
    void csvGivesTheCursorInAHeaderAndALimitEndsThePages() {
        Http csv = http.with("Accept", "text/csv");
        Http.Reply first = csv.send("POST", "/v1/sql?page_size=2&limit=3", "SELECT v FROM n ORDER BY v");
        Http.Reply last = csv.send("POST", "/v1/sql?cursor=" + first.header("Hornbeam-Next"), "");
        assertThat(first.body() + last.body()).isEqualTo("v\n1\n2\nv\n3\n");
        assertThat(last.header("Hornbeam-Next")).isEmpty();
        assertThat(last.header("Hornbeam-Truncated")).isEqualTo("true");
    }

    @Test
    void tablesLastForOneRequest() {
        String asked = "{\"query\": \"asked(V, W), n(V)\", \"tables\": {\"asked\": %s}}";
        assertThat(http.query(asked.replace("%s", "[[2, \"a\"], [9, \"b\"]]")).rows())
                .isEqualTo("[[2,\"a\"]]");
        assertThat(http.query(asked.replace("%s", "[[0, \"a\"], [3, \"c\"]]")).rows())
                .isEqualTo("[[3,\"c\"]]");
        assertThat(http.query(asked.replace("%s", "[[3, null], [null, 1.5]]")).rows())
                .isEqualTo("[[3,null]]");
        assertThat(http.query(asked.replace("%s", "[]")).rows()).isEqualTo("[]");
        http.query(asked.replace("%s", "[[1, 2], [3]]")).problem(400, "bad_data");
        http.query("asked(V, W), n(V)").problem(400, "unknown_predicate");
        http.query("{\"query\": \"n(V)\", \"tables\": {\"n\": [[7]]}}").problem(400, "bad_request");
    }

    @Test
    void storedRulesReadATableOfTheRequestEvenIfTheyAreKept() {
        http.send("PUT", "/v1/rules/r", ":- dynamic asked/1. :- materialize hit/1. hit(V) :- asked(V), n(V).")
                .ok();
        assertThat(http.query("hit(V)").rows()).isEqualTo("[]");
        assertThat(http.query("{\"query\": \"hit(V)\", \"tables\": {\"asked\": [[4], [40]]}}")
                        .rows())
                .isEqualTo("[[4]]");
        assertThat(http.query("hit(V)").rows()).isEqualTo("[]");
    }
}
