package dev.hornbeam.database.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.Settings;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.SqlStatement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Runs each file in src/test/resources/sql. A statement ends with a semicolon at the end of a line. The lines after it
 * that begin with "> " are its rows, in order if it has ORDER BY; "! " gives an error's code and some of its words; and
 * "~ " gives words that its one value must contain.
 */
class SqlScriptsTest {
    private static final Pattern CASE = Pattern.compile("(?ms)(.*?);$\\n((?:^[>!~][^\\n]*\\n)*)");

    @TestFactory
    Stream<DynamicTest> scripts() throws IOException {
        List<DynamicTest> tests = new ArrayList<>();
        try (Stream<Path> files = Files.list(Path.of("src/test/resources/sql"))) {
            for (Path file : files.sorted().toList()) {
                Database database = Database.inMemory(Settings.standard());
                Session session = database.openSession(true);
                assertThat(CASE.matcher(Files.readString(file)).replaceAll(""))
                        .as("text after the last statement of %s", file)
                        .isBlank();
                CASE.matcher(Files.readString(file))
                        .results()
                        .forEach(found -> tests.add(DynamicTest.dynamicTest(
                                file.getFileName() + ": " + found.group(1).strip(),
                                () -> check(
                                        session,
                                        found.group(1).strip(),
                                        found.group(2).lines().toList()))));
                tests.add(DynamicTest.dynamicTest(file.getFileName() + " leaves nothing open", () -> {
                    assertThat(database.store().openLeases()).isZero();
                    database.close();
                }));
            }
        }
        return tests.stream();
    }

    private static void check(Session session, String sql, List<String> expected) {
        List<String> rows;
        try (Result result = session.execute(
                SqlStatement.parse(new Source("test.sql", sql)),
                List.of(),
                new Budget(Limits.standard().withTimeout(Duration.ofSeconds(60))))) {
            rows = result.updateCount() >= 0 && expected.isEmpty()
                    ? List.of()
                    : result.toList().stream()
                            .map(row -> "> " + row.stream().map(Value::toString).collect(joining(",")))
                            .toList();
        } catch (HornbeamException error) {
            String[] wanted = (expected.isEmpty() ? "" : expected.get(0)).split(" ", 3);
            assertThat("! " + error.firstError().code().id())
                    .as("%s%n%s", sql, error.getMessage())
                    .isEqualTo(wanted[0] + " " + (wanted.length > 1 ? wanted[1] : ""));
            assertThat(error.getMessage()).as(sql).contains(wanted.length > 2 ? wanted[2] : "error");
            return;
        }
        if (!expected.isEmpty() && expected.get(0).startsWith("~")) {
            assertThat(rows.get(0))
                    .as(sql)
                    .contains(expected.stream().map(line -> line.substring(2)).toList());
        } else if (outsideParentheses(sql).contains("ORDER BY")) {
            assertThat(rows).as(sql).isEqualTo(expected);
        } else {
            assertThat(rows).as(sql).containsExactlyInAnyOrderElementsOf(expected);
        }
    }

    private static String outsideParentheses(String sql) {
        String outer = sql.replaceAll("\\([^()]*\\)", "");
        return outer.equals(sql) ? sql : outsideParentheses(outer);
    }
}
