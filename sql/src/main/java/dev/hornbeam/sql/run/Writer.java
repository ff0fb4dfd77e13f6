package dev.hornbeam.sql.run;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Modification;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Row;
import dev.hornbeam.storage.store.Transaction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Carries out a {@link Modification}. It reads the statement's snapshot, so it never sees its own changes. */
public final class Writer {
    private static final int BYTES_PER_CHANGED_VALUE = 64;

    private final Modification write;
    private final TableDefinition table;
    private final Operator rows;
    private final Function<Expr, Evaluator> compiled;

    public Writer(Modification write, Operator rows, Function<Expr, Evaluator> compiled) {
        this.write = write;
        this.table = write.table();
        this.rows = rows;
        this.compiled = compiled;
    }

    public String table() {
        return table.name();
    }

    /** {@code changed} holds the ids of the table's rows that the statement has changed so far. Returns how many more there are. */
    public long run(StatementFrame frame, Set<Long> changed) {
        return new Run(frame, changed).all();
    }

    private final class Run {
        private final StatementFrame frame;
        private final Transaction transaction;
        private final Set<Long> changed;
        private final RowBuffer returned;
        private final List<Row> deleted = new ArrayList<>();
        private final List<Row> updated = new ArrayList<>();
        private final List<List<Value>> replacements = new ArrayList<>();
        private final List<List<Value>> insertions = new ArrayList<>();

        /** The keys of the rows that an upsert has written. */
        private final Set<Object> upserted = new HashSet<>();

        private long count;

        Run(StatementFrame frame, Set<Long> changed) {
            this.frame = frame;
            this.transaction = frame.execution().transaction();
            this.changed = changed;
            this.returned = new RowBuffer(frame.execution().budget.part());
        }

        long all() {
            int rowSlot = write.target().get(table.columns().size()).slot();
            for (SlotCursor cursor = rows.open(frame); cursor.next(); ) {
                for (Modification.Action action : write.actions()) {
                    if (compiled.apply(action.test()).holds(frame)) {
                        if (action.kind() == Modification.Kind.INSERT) {
                            insert(assign(
                                    action, Collections.nCopies(table.columns().size(), Value.NULL)));
                        } else if (action.kind() != Modification.Kind.NOTHING) {
                            change(action, (Row) requireNonNull(frame.slots[rowSlot]));
                        }
                        break;
                    }
                }
            }
            transaction.delete(table.name(), deleted);
            transaction.update(table.name(), updated, replacements);
            insertions.forEach(row -> transaction.insert(table.name(), row));
            frame.slots[write.returned().slot()] = returned;
            return count;
        }

        private void change(Modification.Action action, Row row) {
            if (!changed.add(row.id())) {
                if (write.onceOnly()) {
                    throw twice();
                }
                return;
            }
            hold();
            if (action.kind() == Modification.Kind.DELETE) {
                deleted.add(row);
                wrote(row.values());
            } else {
                updated.add(row);
                replacements.add(assign(action, row.values()));
                wrote(replacements.get(replacements.size() - 1));
            }
        }

        private void insert(List<Value> values) {
            Modification.Upsert upsert = write.upsert();
            if (upsert != null) {
                upsert(upsert, table.coerce(values));
                return;
            } else if (write.actions().size() > 1) {
                // A key may be free only once the other actions have been taken.
                hold();
                insertions.add(values);
            } else {
                transaction.insert(table.name(), values);
            }
            wrote(values);
        }

        private void upsert(Modification.Upsert upsert, List<Value> values) {
            for (Constraint.Key key : upsert.keys()) {
                List<Value> wanted = keyOf(key, values);
                Optional<Row> rival = wanted.contains(Value.NULL)
                        ? Optional.empty()
                        : transaction.withKey(table.name(), table.positions(key.columns()), wanted);
                if (rival.isPresent()) {
                    if (upsert.action().kind() == Modification.Kind.UPDATE) {
                        if (upserted.contains(List.of(key, wanted))) {
                            throw twice();
                        }
                        show(values, upsert.excluded());
                        show(rival.get().values(), write.target());
                        if (compiled.apply(upsert.action().test()).holds(frame)) {
                            put(
                                    upsert,
                                    List.of(rival.get()),
                                    table.coerce(
                                            assign(upsert.action(), rival.get().values())));
                        }
                    }
                    return;
                }
            }
            put(upsert, List.of(), values);
        }

        private void put(Modification.Upsert upsert, List<Row> replaced, List<Value> values) {
            hold();
            transaction.update(table.name(), replaced, List.of(values));
            upsert.keys().forEach(key -> upserted.add(List.of(key, keyOf(key, values))));
            wrote(values);
        }

        private List<Value> keyOf(Constraint.Key key, List<Value> values) {
            return key.columns().stream()
                    .map(column -> values.get(table.position(column)))
                    .toList();
        }

        private List<Value> assign(Modification.Action action, List<Value> old) {
            List<Value> values = new ArrayList<>(old);
            action.values()
                    .forEach((position, value) -> values.set(position, (Value)
                            requireNonNull(compiled.apply(value).evaluate(frame))));
            return values;
        }

        private void wrote(List<Value> values) {
            count++;
            if (!write.returning().isEmpty()) {
                // The cursor may still need the old row, to find its other matches.
                int[] target = Slots.of(write.target());
                @Nullable Object[] old = frame.save(target);
                show(table.coerce(values), write.target());
                returned.add(write.returning().stream()
                        .map(value -> compiled.apply(value).evaluate(frame))
                        .toArray());
                frame.restore(target, old);
            }
        }

        private void show(List<Value> values, List<Expr.Variable> columns) {
            for (int i = 0; i < values.size(); i++) {
                frame.slots[columns.get(i).slot()] =
                        Datums.fromValue(values.get(i), columns.get(i).type());
            }
        }

        private void hold() {
            returned.holding.charge(
                    BYTES_PER_CHANGED_VALUE * (2L + table.columns().size()));
        }

        private InputException twice() {
            return new InputException(
                            Code.BAD_DATA,
                            "the statement would change one row of " + table.name() + " twice",
                            "give it at most one new row for each key")
                    .inState("21000");
        }
    }
}
