package dev.hornbeam.database;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.database.watch.Watch;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.testing.NaiveEvaluator;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.Transaction;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A database under random commits, beside plain lists of its rows from which the naive evaluator works out what it should say. */
final class LiveModel implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** A program's rules and queries, and the arities of its tables. Values run from 0 up to {@code values}, or are null. */
    record Subject(List<String> rules, List<String> queries, Map<String, Integer> tables, int values, boolean nulls) {}

    private record Watcher(Watch watch, int query, Set<List<Value>> rows) {}

    private record Held(Lease lease, List<Set<List<Value>>> answers) {}

    long reads;
    long keptReads;
    long updates;
    long events;

    private final Subject subject;
    private final Random random;
    private final Supplier<Database> opener;
    private final List<String> story = new ArrayList<>();
    private final List<Watcher> watchers = new ArrayList<>();
    private final Deque<Held> held = new ArrayDeque<>();
    private final NavigableMap<Long, List<Set<List<Value>>>> answersByCommit = new TreeMap<>();
    private final Map<Integer, Long> seenUpTo = new HashMap<>();
    private Map<String, List<List<Value>>> rows = new TreeMap<>();
    private List<String> rules;
    private Database database;

    LiveModel(Subject subject, long seed, Supplier<Database> opener) {
        this.subject = subject;
        this.random = new Random(seed);
        this.opener = opener;
        this.database = opener.get();
        this.rules = withDeclarations(subject.rules());
        commit(transaction -> {
            subject.tables().forEach((table, arity) -> {
                rows.put(table, new ArrayList<>());
                sql(
                        transaction,
                        "CREATE TABLE " + table
                                + IntStream.range(0, arity)
                                        .mapToObj(i -> "c" + i + " BIGINT")
                                        .collect(joining(", ", " (", ")")));
            });
            IntStream.range(0, subject.values()).forEach(unused -> change(transaction, rows, 100));
            putRules(transaction);
        });
        startWatching();
    }

    void step(boolean mayRestart) {
        int choice = random.nextInt(100);
        if (choice < 65) {
            commit(transaction -> change(transaction, rows, 55));
        } else if (choice < 72) {
            for (int i = 0; i < 4; i++) {
                commit(transaction -> change(transaction, rows, 55));
            }
        } else if (choice < 85) {
            longTransaction(random.nextBoolean());
        } else if (choice < 92) {
            changeRules();
        } else if (choice < 96 || !mayRestart) {
            held.add(new Held(
                    database.store().lease(), answersByCommit.lastEntry().getValue()));
        } else {
            story.add("restart");
            close();
            database = opener.get();
            startWatching();
        }
        check(() -> database.store().lease(), answersByCommit.lastEntry().getValue());
        if (!held.isEmpty() && random.nextInt(4) == 0) {
            Held old = held.remove();
            check(old.lease()::copy, old.answers());
            old.lease().close();
        }
        watchers.forEach(this::catchUp);
    }

    private void commit(Consumer<Transaction> work) {
        long commit = database.commit(budget(), transaction -> {
                    work.accept(transaction);
                    return true;
                })
                .snapshot()
                .commit();
        committed(commit);
    }

    private void committed(long commit) {
        story.add("commit " + commit);
        answersByCommit.put(commit, expected(rules, rows));
    }

    private void longTransaction(boolean commits) {
        Map<String, List<List<Value>>> own = new TreeMap<>();
        rows.forEach((table, all) -> own.put(table, new ArrayList<>(all)));
        story.add("begin");
        try (Transaction transaction = database.begin(Transaction.Mode.REPEATABLE_READ, budget())) {
            for (int i = 0; i < 2; i++) {
                transaction.statement(transaction.budget(), () -> change(transaction, own, 50));
                check(transaction::lease, expected(rules, own));
                check(
                        () -> database.store().lease(),
                        answersByCommit.lastEntry().getValue());
            }
            if (commits) {
                rows = own;
                committed(transaction.commit(budget()).commit());
            }
        }
        story.add("end");
    }

    private boolean change(Transaction transaction, Map<String, List<List<Value>>> model, int percentInserts) {
        for (int i = random.nextInt(random.nextBoolean() ? 1 : 4); i >= 0; i--) {
            String table = pick(List.copyOf(model.keySet()));
            List<List<Value>> all = model.get(table);
            if (all.isEmpty() || random.nextInt(100) < percentInserts) {
                List<Value> row = Stream.generate(() -> subject.nulls() && random.nextInt(8) == 0
                                ? Value.NULL
                                : Value.of(random.nextInt(subject.values())))
                        .limit(subject.tables().get(table))
                        .toList();
                story.add("+" + table + row);
                transaction.insert(table, row);
                all.add(row);
            } else if (random.nextInt(40) == 0) {
                story.add("empty " + table);
                sql(transaction, "DELETE FROM " + table);
                all.clear();
            } else {
                List<Value> row = pick(all);
                story.add("-" + table + row);
                // Just one of its copies.
                transaction.delete(table, transaction.rowsEqualTo(table, row).subList(0, 1));
                all.remove(row);
            }
        }
        return true;
    }

    private void changeRules() {
        List<String> others = new ArrayList<>(subject.rules());
        others.remove(random.nextInt(others.size()));
        try {
            expected(others, rows);
        } catch (InputException needsThatRule) {
            others = subject.rules();
        }
        rules = withDeclarations(others);
        commit(this::putRules);
    }

    private void putRules(Transaction transaction) {
        story.add(String.join("\n", rules));
        RuleSets.put(database, transaction, "rules", new Source("rules", String.join("\n", rules)));
    }

    private List<String> withDeclarations(List<String> plain) {
        List<String> all = new ArrayList<>(plain);
        program(plain).relations().stream()
                .filter(relation -> relation.hasRules() && random.nextInt(10) < 7)
                .forEach(relation -> all.add(":- materialize " + relation.name() + "/"
                        + relation.columns().size() + "."));
        return all;
    }

    private CheckedProgram program(List<String> sentences) {
        StringBuilder text = new StringBuilder(String.join("\n", sentences));
        subject.queries().forEach(query -> text.append("\n?- " + query + "."));
        // The judge gives a caller's variable the values that the program mentions.
        IntStream.range(0, subject.values()).forEach(value -> text.append("\nvalue(" + value + ")."));
        Map<String, List<Column>> tables = new TreeMap<>();
        subject.tables()
                .forEach((table, arity) -> tables.put(
                        table,
                        IntStream.range(0, arity)
                                .mapToObj(i -> new Column("c" + i, Type.INTEGER, true))
                                .toList()));
        return Programs.check(text.toString(), new Schema(tables));
    }

    private List<Set<List<Value>>> expected(List<String> sentences, Map<String, List<List<Value>>> tables) {
        CheckedProgram program = program(sentences);
        List<Set<List<Value>>> answers = new ArrayList<>(NaiveEvaluator.answers(program, tables));
        for (int i = 0; i < answers.size(); i++) {
            if (program.queries().get(i).variables().isEmpty()) {
                answers.set(i, Set.of(List.of(new Value.Bool(!answers.get(i).isEmpty()))));
            }
        }
        return answers;
    }

    private void check(Supplier<Lease> leases, List<Set<List<Value>>> expected) {
        for (int i = 0; i < expected.size(); i++) {
            Source goal = new Source("goal", subject.queries().get(i));
            Budget budget = budget();
            try (Result result = database.stream(
                    leases.get(),
                    (snapshot, program) -> Goals.answer(
                            program,
                            program.on(snapshot, budget),
                            snapshot,
                            goal,
                            List.of(),
                            QueryOptions.DEFAULT,
                            budget))) {
                assertThat(result.toList())
                        .as(() -> goal.text() + " after\n" + String.join("\n", story))
                        .containsExactlyInAnyOrderElementsOf(expected.get(i));
                reads++;
                keptReads += result.stats().getOrDefault("kept_relations_read", 0L);
            }
        }
    }

    private void startWatching() {
        for (int i = 0; i < subject.queries().size(); i++) {
            Watch watch = database.liveQueries()
                    .ofGoal(
                            database.jobs().start("watch", "test", Duration.ZERO),
                            new Source("goal", subject.queries().get(i)),
                            List.of(),
                            QueryOptions.DEFAULT);
            Watcher watcher = new Watcher(watch, i, new HashSet<>());
            watchers.add(watcher);
            apply(watcher, answersByCommit.lastKey());
        }

        watchers.forEach(watcher -> seenUpTo.put(watcher.query(), answersByCommit.lastKey()));
    }

    /** There must be an event for each commit that changed the answers, and for no other. */
    private void catchUp(Watcher watcher) {
        answersByCommit
                .tailMap(seenUpTo.put(watcher.query(), answersByCommit.lastKey()), false)
                .forEach((commit, answers) -> {
                    if (!answers.get(watcher.query()).equals(watcher.rows())) {
                        apply(watcher, commit);
                    }
                });
    }

    private void apply(Watcher watcher, long commit) {
        Supplier<String> what =
                () -> "watching " + subject.queries().get(watcher.query()) + " after\n" + String.join("\n", story);
        Watch.Event event =
                watcher.watch().next(PATIENCE).orElseThrow(() -> new AssertionError("no event in " + what.get()));
        assertThat(event.commit()).as(what).isEqualTo(commit);
        assertThat(event.removed()).as(what).allMatch(watcher.rows()::remove);
        assertThat(event.added()).as(what).allMatch(watcher.rows()::add);
        assertThat(watcher.rows())
                .as(what)
                .isEqualTo(answersByCommit.get(commit).get(watcher.query()));
        events++;
    }

    private void sql(Transaction transaction, String statement) {
        LoneStatements.writeIn(
                database, transaction, SqlStatement.parse(new Source("sql", statement)), List.of(), budget());
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static Budget budget() {
        return new Budget(Limits.standard());
    }

    @Override
    public void close() {
        updates += database.keepers().counts.updated.get();
        watchers.forEach(watcher -> watcher.watch().close());
        watchers.clear();
        held.forEach(old -> old.lease().close());
        held.clear();
        database.close();
    }
}
