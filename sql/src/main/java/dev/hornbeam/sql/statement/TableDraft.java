package dev.hornbeam.sql.statement;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.QuotedNames;
import dev.hornbeam.sql.catalog.Reshaping;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.Constraint.Check;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A table's definition while the parts of a CREATE TABLE or ALTER TABLE are read into it. */
final class TableDraft {

    final Definitions.Style style;
    final Writes writes;
    final List<TableColumn> columns = new ArrayList<>();
    final List<Constraint> constraints = new ArrayList<>();

    /** For each column, its position in the old table, or -1 if it is new. */
    final List<Integer> oldPositions = new ArrayList<>();

    int inherited;

    /** The new columns that are declared as INTEGER, and hold nothing else. */
    final Set<String> integers = new HashSet<>();

    String name;

    /** The name as it was written, without its schema. */
    String spelling;

    TableDraft(String name, Definitions.Style style, Writes writes) {
        this.spelling = QuotedNames.of(name, writes.transaction.declarations());
        this.name = name;
        this.style = style;
        this.writes = writes;
    }

    TableDraft(TableDefinition old, Definitions.Style style, Writes writes) {
        this(old.name(), style, writes);
        columns.addAll(old.columns());
        constraints.addAll(old.constraints());
        IntStream.range(0, columns.size()).forEach(oldPositions::add);
    }

    void inherit(TableDefinition parent) {
        for (TableColumn column : parent.columns()) {
            if (columns.stream().noneMatch(own -> own.isCalled(column.name()))) {
                columns.add(column);
                oldPositions.add(-1);
                inherited++;
            }
        }
    }

    TableDefinition finish() {
        constraints.replaceAll(this::respelt);
        numberRowIds();
        constraints.removeIf(constraint -> constraint instanceof Check check
                && !isUsable(
                        "the check " + check.name(),
                        () -> RowChecks.of(
                                new TableDefinition(name, columns, List.of(check)),
                                writes.rules(),
                                writes.transaction.snapshot(),
                                writes.budget)));
        TableDefinition draft = new TableDefinition(name, List.copyOf(columns), List.copyOf(constraints));
        List<String> primary = draft.primaryKey().map(Constraint.Key::columns).orElse(List.of());
        // SQLite allows nulls in most primary keys.
        boolean strict = style.origin() != Definitions.Origin.SQLITE;
        return new TableDefinition(
                name,
                columns.stream()
                        .map(column ->
                                column.withNotNull(column.notNull() || (strict && primary.contains(column.name()))))
                        .toList(),
                draft.constraints());
    }

    /** The constraint with its columns spelt as they are in their tables. */
    private Constraint respelt(Constraint constraint) {
        List<String> own = spelt(constraint.columns(), columns);
        if (constraint instanceof Constraint.ForeignKey key) {
            List<TableColumn> theirs = key.target().equals(name)
                    ? columns
                    : writes.transaction
                            .find(key.target())
                            .map(TableDefinition::columns)
                            .orElse(List.of());
            return new Constraint.ForeignKey(
                    key.name(), own, key.target(), spelt(key.targetColumns(), theirs), key.onDelete());
        }
        return constraint instanceof Constraint.Key key
                ? new Constraint.Key(key.name(), own, key.primary())
                : constraint;
    }

    private static List<String> spelt(List<String> names, List<TableColumn> among) {
        return names.stream()
                .map(wanted -> among.stream()
                        .filter(column -> column.isCalled(wanted))
                        .map(TableColumn::name)
                        .findFirst()
                        .orElse(wanted))
                .toList();
    }

    /** In SQLite, an INTEGER PRIMARY KEY numbers the rows. */
    private void numberRowIds() {
        for (Constraint constraint :
                style.origin() == Definitions.Origin.SQLITE ? constraints : List.<Constraint>of()) {
            if (constraint instanceof Constraint.Key key
                    && key.primary()
                    && key.columns().size() == 1
                    && integers.contains(key.columns().get(0))) {
                int position = new TableDefinition(name, columns, List.of())
                        .position(key.columns().get(0));
                if (columns.get(position).defaultSql().isEmpty()) {
                    number(position, Sequence.Use.BY_DEFAULT, new Tokens(List.of()));
                }
            }
        }
    }

    Reshaping reshaping(TableDefinition old) {
        Map<String, String> names = new HashMap<>();
        IntStream.range(0, old.columns().size())
                .forEach(i -> names.put(
                        TableDefinition.folded(old.columns().get(i).name()),
                        oldPositions.contains(i)
                                ? columns.get(oldPositions.indexOf(i)).name()
                                : ""));
        return new Reshaping(old.name(), name, names);
    }

    /** Turns a row of the old table into one of the new. */
    UnaryOperator<List<Value>> rowConverter() {
        List<Supplier<Value>> defaults = IntStream.range(0, columns.size())
                .<Supplier<Value>>mapToObj(
                        i -> oldPositions.get(i) < 0 ? writes.defaultOf(columns.get(i)) : () -> Value.NULL)
                .toList();
        return old -> IntStream.range(0, defaults.size())
                .mapToObj(i -> oldPositions.get(i) < 0 ? defaults.get(i).get() : old.get(oldPositions.get(i)))
                .toList();
    }

    void add(Constraint constraint) {
        if (constraint instanceof Constraint.Key key
                && key.primary()
                && constraints.stream().anyMatch(other -> other instanceof Constraint.Key old && old.primary())) {
            throw new InputException(
                    Code.ALREADY_EXISTS,
                    name + " would have two primary keys",
                    "write PRIMARY KEY (a, b) for one key of two columns");
        }
        constraints.add(constraint);
    }

    /** Gives a column a sequence of its own. */
    void number(int position, Sequence.Use use, Tokens options) {
        TableColumn column = columns.get(position);
        if (column.type().valueType() != Type.INTEGER) {
            throw new InputException(
                    Code.TYPE_MISMATCH,
                    "the identity column " + column.name() + " is not an integer",
                    "make it INTEGER or BIGINT");
        }
        String suffix = "_" + column.name() + "_seq";
        String wanted = name + TableDefinition.folded(suffix);
        String free = wanted;
        for (int copy = 1;
                Sequence.find(free, writes.transaction.declarations()).isPresent();
                copy++) {
            free = wanted + copy;
        }
        Sequence sequence = ObjectDefinitions.sequence(free, use, options);
        sequence.create(writes.transaction);
        QuotedNames.keep(free, spelling + suffix + free.substring(wanted.length()), writes.transaction);
        columns.set(position, new TableColumn(column.name(), column.type(), true, sequence.defaultSql()));
    }

    /** In another system's script, what fails the trial is left out with a note. */
    boolean isUsable(String what, Runnable trial) {
        try {
            trial.run();
            return true;
        } catch (InputException unusable) {
            if (style.origin() == Definitions.Origin.OWN) {
                throw unusable;
            }
            style.notes()
                    .accept("left out of " + name + ": " + what + ", because "
                            + unusable.firstError().message());
            return false;
        }
    }

    String nameOf(String given, List<String> of, String kind) {
        String wanted = !given.isEmpty()
                ? given
                : spelling
                        + spelt(of, columns).stream()
                                .map(column -> "_" + column)
                                .collect(joining()) + "_" + kind;
        return constraints.stream().anyMatch(other -> other.name().equalsIgnoreCase(wanted))
                ? wanted + constraints.size()
                : wanted;
    }
}
