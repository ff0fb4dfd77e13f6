package dev.hornbeam.database.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.Settings;
import dev.hornbeam.database.sql.RandomExpressions.Spellings;
import dev.hornbeam.database.sql.RandomExpressions.Template;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.testing.PostgresqlServer;
import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.sql.function.Library;
import dev.hornbeam.sql.type.Dialect;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.LongPredicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Holds generated SQL to a real PostgreSQL. A refusal that names the feature is allowed, and a different answer is not. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
class PostgresqlAgreesTest {
    private static final Set<String> DATA_ERRORS =
            Set.of("overflow", "division_by_zero", "bad_data", "unique_violation");

    private final Database database = Database.inMemory(Settings.standard());
    private final List<String> faults = new ArrayList<>();
    private PostgresqlServer server;
    private Connection postgresql;

    @BeforeAll
    void start(@TempDir Path cluster) throws IOException, SQLException {
        server = PostgresqlServer.start(cluster);
        postgresql = DriverManager.getConnection(server.url());
        assertThat(Outcome.of(postgresql, Resources.text("postgresql/functions.sql"))
                        .message())
                .isEmpty();
        Session session = database.openSession(true);
        for (String sql : Texts.split(Resources.text("postgresql/schema.sql") + RandomExpressions.rows(), ";\n")) {
            assertThat(Outcome.of(postgresql, sql).message()
                            + Outcome.of(session, sql).message())
                    .as(sql)
                    .isEmpty();
        }
    }

    @AfterAll
    void stop() throws IOException {
        database.close();
        if (server != null) {
            server.close();
        }
    }

    @AfterEach
    void reportFaults() {
        String found = String.join("\n", faults);
        faults.clear();
        assertThat(found).isEmpty();
    }

    @Test
    void everyFunctionAndOperatorHasATemplate() {
        String all = RandomExpressions.TEMPLATES.stream()
                .map(Template::ours)
                .collect(joining("\n"))
                .toLowerCase(Locale.ROOT);
        // The binder calls these for a syntax of their own.
        Map<String, String> spellings =
                Map.of("[]", "[{", "[:]", "}:{", "date_ceil", "ceil({timestamp} to", "timezone", "at time zone");
        Library library = Library.of(Dialect.HORNBEAM);
        assertThat(Stream.concat(library.routines.names().stream(), library.aggregates.names().stream()))
                .allMatch(name -> spellings.containsKey(name)
                        ? all.contains(spellings.get(name))
                        : Pattern.compile("(?m)(^|[ (])" + Pattern.quote(name) + "([ (]|$)")
                                .matcher(all)
                                .find());
    }

    /** Here nothing is evaluated lazily, so both must fail or neither. */
    @Test
    void eachFunctionOnExtremeValues() {
        Set<Template> unanswered = new HashSet<>(RandomExpressions.TEMPLATES);
        int count = unanswered.size();
        long[] seeds = RandomPrograms.seeds(12 * count).toArray();
        for (long seed : seeds) {
            Template template = RandomExpressions.TEMPLATES.get((int) (seed % count));
            if (tryExpression(template, seed, 0)) {
                unanswered.remove(template);
            }
        }
        for (long seed = -1; seed > -100 && seeds.length >= count; seed--) {
            long extra = seed;
            unanswered.removeIf(template -> tryExpression(template, extra, 0));
        }
        assertThat(seeds.length < count ? Set.of() : unanswered)
                .as("templates that never gave a value in both")
                .isEmpty();
    }

    @Test
    void nestedExpressions() {
        assertMostlyAnswered(
                3000,
                seed -> tryExpression(
                        RandomExpressions.TEMPLATES.get(
                                new SplittableRandom(~seed).nextInt(RandomExpressions.TEMPLATES.size())),
                        seed,
                        2),
                0.3);
    }

    @Test
    void joinsSubqueriesGroupsWindowsAndRecursions() {
        assertMostlyAnswered(
                1500,
                seed -> {
                    String sql = new RandomQueries(new SplittableRandom(seed)).statement();
                    return compare(
                            seed, database.openSession(dialectOf(seed), "test", false), new Spellings(sql), true);
                },
                0.5);
    }

    @Test
    void writes() {
        assertMostlyAnswered(
                400,
                seed -> {
                    try (Session session = database.openSession(dialectOf(seed), "test", true)) {
                        Outcome.of(session, "BEGIN");
                        Outcome.of(postgresql, "BEGIN");
                        return compare(
                                        seed,
                                        session,
                                        new Spellings(new RandomQueries(new SplittableRandom(seed)).write()),
                                        true)
                                && compare(seed, session, new Spellings("SELECT * FROM p"), true);
                    } finally {
                        Outcome.of(postgresql, "ROLLBACK");
                    }
                },
                0.5);
    }

    private static void assertMostlyAnswered(int usualCount, LongPredicate isAnswered, double share) {
        long[] seeds = RandomPrograms.seeds(usualCount).toArray();
        long answered = Arrays.stream(seeds).filter(isAnswered).count();
        System.out.println(answered + " of " + seeds.length + " statements gave a value in both");
        assertThat(answered).isGreaterThanOrEqualTo((long) (share * seeds.length));
    }

    private static Dialect dialectOf(long seed) {
        return Long.bitCount(seed) % 2 == 0 ? Dialect.HORNBEAM : Dialect.POSTGRESQL;
    }

    private boolean tryExpression(Template template, long seed, int depth) {
        SplittableRandom random = new SplittableRandom(seed);
        Dialect dialect = template.byDialect() ? Dialect.POSTGRESQL : dialectOf(seed);
        int row = random.nextInt(RandomExpressions.ROWS);
        String rest = template.type().equals("aggregate")
                ? " FROM v WHERE id BETWEEN " + row + " AND " + (row + random.nextInt(-1, 8))
                : " FROM v WHERE id = " + row;
        Spellings sql = new RandomExpressions(random, dialect)
                .fill(template, depth)
                .map(expression -> "SELECT " + expression + rest);
        return compare(
                seed,
                database.openSession(dialect, "test", false),
                sql,
                depth == 0 && !template.type().equals("aggregate"),
                dialect == Dialect.POSTGRESQL);
    }

    private boolean compare(long seed, Session session, Spellings sql, boolean mustFailAlike) {
        return compare(seed, session, sql, mustFailAlike, false);
    }

    /** Returns whether both gave some value that is not null. */
    private boolean compare(long seed, Session session, Spellings sql, boolean mustFailAlike, boolean sameZeros) {
        Outcome theirs = Outcome.of(postgresql, sql.theirs());
        Outcome ours = Outcome.of(session, sql.ours());
        boolean undefinedThere =
                theirs.code().matches("2[123].*|0A000|54000") || (ours.failed() && theirs.isBeyondLimits());
        boolean undefinedHere = DATA_ERRORS.contains(ours.code());
        boolean agree;
        if (theirs.failed() && !undefinedThere) {
            agree = false;
        } else if (undefinedThere || ours.failed()) {
            // A null argument may spare one of them from evaluating the others.
            agree = ours.code().equals("not_supported")
                    || (undefinedHere
                            && (undefinedThere || !mustFailAlike || sql.ours().contains("NULL::")))
                    || (!ours.failed() && theirs.failed() && !mustFailAlike);
        } else {
            agree = ours.agreesWith(theirs, sql.ours().matches(".* ORDER BY [^()]*"), sameZeros);
        }
        if (!agree) {
            faults.add("seed %d: %s%n    Hornbeam:   %s%n    PostgreSQL: %s".formatted(seed, sql.ours(), ours, theirs));
        }
        return !ours.failed()
                && !theirs.failed()
                && ours.rows().stream().flatMap(List::stream).anyMatch(Objects::nonNull);
    }
}
