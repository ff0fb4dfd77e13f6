package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.plan.KeptRelations;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each reason for which a query changes course, and that no answer is lost or repeated on the way. */
class AttemptsTest {
    private static final String CLOSURE = "t(X, Y) :- e(X, Y) ; e(X, Z), t(Z, Y). ";
    private static final int KEPT_ROWS = 5000;

    private final Budget budget = new Budget(Limits.standard().withParallelism(new Parallelism(1, 1)));
    private int given;

    @Test
    void everyAnswerComesOnceWheneverTheKeptRowsTakeOver() {
        for (int moment : new int[] {0, 1, 7, 4000, 4500, KEPT_ROWS}) {
            RowStream answers = keptAfter(moment);
            List<List<Value>> rows = new ArrayList<>();
            for (; answers.next(); given++) {
                rows.add(answers.row());
            }
            assertThat(rows).as("at %d", moment).hasSize(KEPT_ROWS).doesNotHaveDuplicates();
            assertThat(answers.stats().containsKey("kept_relations_read")).isEqualTo(moment <= 4000);
        }
    }

    @Test
    void aCancelledQueryDoesNotGoOnFromTheKeptRows() {
        RowStream answers = keptAfter(1);
        assertThat(answers.next()).isTrue();
        given++;
        budget.cancel();
        assertThatThrownBy(answers::count).isInstanceOf(LimitException.class);
    }

    /** Asks what the first node of a chain reaches. The kept rows, in the other order, are there once so many answers are given. */
    private RowStream keptAfter(int moment) {
        given = 0;
        List<Column> two = List.of(new Column("a", Type.INTEGER, false), new Column("b", Type.INTEGER, false));
        CheckedProgram program =
                Programs.check(":- materialize t/2. " + CLOSURE + "?- t(0, Y).", new Schema(Map.of("e", two)));
        Predicate kept = program.relation("t").predicate();
        Map<String, Table> tables = Map.of("e", pairs(i -> new int[] {i, i + 1}), Relation.keptTable(kept), pairs(i ->
                new int[] {0, KEPT_ROWS - i}));
        Facts facts = (names, opening) -> {
            if (names.contains(Relation.keptTable(kept)) && given < moment) {
                throw new Facts.NotKept(() -> given >= moment);
            }
            return Facts.of(tables, new Dictionary(Memory.UNCOUNTED)).open(names, opening);
        };
        Statistics statistics = Statistics.with(name -> tables.get(name).profile(), new KeptRelations() {
            @Override
            public Set<Predicate> standingIn(CheckedProgram checked, Predicate declared) {
                return Set.of(declared);
            }
        });
        return Answers.of(
                Planner.plan(program, program.queries().get(0), Planner.Options.STANDARD, statistics), facts, budget);
    }

    private static Table pairs(IntFunction<int[]> row) {
        TableBuilder table = new TableBuilder(2, Memory.UNCOUNTED);
        IntStream.range(0, KEPT_ROWS).mapToObj(row).forEach(table::add);
        return table.build();
    }

    @Test
    void goalsThatCoverTheRelationGiveWayToTheWhole() {
        String rules = "t(X, Y) :- e(X, Y) ; t(Y, X) ; t(X, Z), t(Z, Y), e(Z, _). ";
        IntFunction<int[]> edge = i -> new int[] {i, (i + 1) % 300};
        RowStream bound = Runs.onTable(rules + "?- t(0, Y).", Strategy.AUTO, 300, edge);
        RowStream whole = Runs.onTable(rules + "?- t(X, Y).", Strategy.AUTO, 300, edge);
        assertThat(bound.toList()).hasSize(300).doesNotHaveDuplicates();
        assertThat(whole.count()).isEqualTo(300 * 300);
        assertThat(bound.stats()).containsKey("changed_to_whole");
        assertThat(bound.stats().get("rows_derived"))
                .isLessThan(2 * whole.stats().get("rows_derived"));
    }

    @Test
    void aSearchThatReachesEverythingDoesNotGiveWay() {
        RowStream answers =
                Runs.onTable(CLOSURE + "?- t(0, Y), Y != 5.", Strategy.AUTO, 200_000, i -> new int[] {i, i + 1});
        assertThat(answers.count()).isEqualTo(199_999);
        assertThat(answers.stats()).doesNotContainKey("changed_to_whole");
    }

    /** Thirty searches of a chain pass the allowance, but its closure is a thousand times larger still. */
    @Test
    void goalsThatCoverLittleLoseLittleToTheWhole() {
        RowStream answers = Runs.onTable(
                CLOSURE + IntStream.range(0, 30).mapToObj(i -> "s(" + i + "). ").collect(joining())
                        + "?- s(X), t(X, Y).",
                Strategy.AUTO,
                60_000,
                i -> new int[] {i, i + 1});
        long expected = 30 * 60_000 - 29 * 15;
        assertThat(answers.count()).isEqualTo(expected);
        assertThat(answers.stats()).containsKeys("changed_to_whole", "changed_to_goals");
        assertThat(answers.stats().get("goals_expanded")).isLessThan(2 * expected);
    }

    /** Nothing tells beforehand that a chain has one root, and its closure has twenty billion rows. */
    @Test
    void aRelationThatTurnsOutSmallIsSearchedFrom() {
        RowStream answers = Runs.onTable(
                CLOSURE + "root(X) :- e(X, _), not e(_, X). ?- root(X), t(X, Y).", Strategy.AUTO, 200_000, i ->
                        new int[] {i, i + 1});
        assertThat(answers.count()).isEqualTo(200_000);
        assertThat(answers.stats().get("rows_derived")).isLessThan(1_000_000);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "?- last(X), t(X, Y). ?- t(7, 8).",
                "?- last(X), t(X, Y), not t(X, 5).",
                "?- last(X), X > 3, t(X, Y).",
                "u(X) :- last(X), not t(X, 5). ?- u(X), t(X, Y).",
                "u(X) :- e(X, _), X > 19989, not t(X, 19990). ?- u(X).",
                "s(19990). s(Y) :- s(X), t(X, Y), Y != 20000. ?- s(X).",
                "s(X) :- last(X). s(Y) :- s(X), t(X, Y), Y != 20000. ?- s(X)."
            })
    void littleOfAClosureIsComputedWhereLittleIsAskedFor(String question) {
        for (String closure : List.of(CLOSURE, "t(X, Y) :- e(X, Y) ; t(X, Z), e(Z, Y). ")) {

            RowStream answers =
                    Runs.onTable(closure + "last(X) :- e(X, Y), X + Y = 39981. " + question, Strategy.AUTO, 20_000, i ->
                            new int[] {i, i + 1});
            assertThat(answers.count()).isEqualTo(10);
            assertThat(answers.stats().get("rows_derived")).isLessThan(200_000);
        }
    }

    @Test
    void aRareConstantOfAColumnWithFewValuesIsSearchedFrom() {
        RowStream answers = Runs.onTable(
                "t(X, Y) :- e(X, Y, _) ; e(X, Z, _), t(Z, Y). ?- e(X, _, 9), t(X, Y).", Strategy.AUTO, 200_000, i ->
                        new int[] {i, i + 1, i == 199_000 ? 9 : i % 2});
        assertThat(answers.count()).isEqualTo(1000);
        assertThat(answers.stats().get("rows_derived")).isLessThan(10_000);
    }
}
