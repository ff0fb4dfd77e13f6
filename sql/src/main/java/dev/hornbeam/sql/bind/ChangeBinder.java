package dev.hornbeam.sql.bind;

import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Modification;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.catalog.StoredExpression;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.type.Casts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** Binds INSERT, UPDATE, DELETE and MERGE, each as a {@link Modification}. */
final class ChangeBinder {
    private final BindingContext binding;
    private final Scope outer;
    private final TableDefinition table;
    private final Bound target;
    private final List<Expr.Variable> columns;

    ChangeBinder(BindingContext binding, Form.Target written, Scope outer) {
        Structure.Layout layout = binding.at(written.table(), () -> binding.catalog.writable(written.table().names));
        Bound stored = VisibleRelations.scan(layout, binding);
        this.binding = binding;
        this.outer = outer;
        this.table = layout.definition();
        this.target = written.alias() == null ? stored : stored.named(written.alias(), List.of());
        this.columns = stored.rows().columns();
    }

    /** Adds the write to the statement, and gives the rows that it returns. */
    Bound bind(Form.Change change) {
        if (change instanceof Form.Insert insert) {
            return insert(insert);
        } else if (change instanceof Form.Merge merge) {
            return merge(merge);
        }
        SqlNode others = change instanceof Form.Update update ? update.from() : ((Form.Delete) change).using();
        Bound more = others == null ? Bound.UNIT : new FromBinder(binding).bind(others, outer);
        ExprBinder binder = binder(FromBinder.concat(target.fields(), more.fields()));
        Rel rows = new Rel.Filter(
                new Rel.Join(target.rows(), more.rows(), false),
                binder.condition(
                        change instanceof Form.Update update ? update.where() : ((Form.Delete) change).where()));
        Modification.Action action = change instanceof Form.Update update
                ? updating(Exprs.TRUE, update.assignments(), binder)
                : new Modification.Action(Modification.Kind.DELETE, Exprs.TRUE, Map.of());
        return finish(rows, List.of(action), false, null, new SelectList(change.returning(), binder).fields());
    }

    private ExprBinder binder(List<Field> fields) {
        return new ExprBinder(binding, outer.with(fields));
    }

    private Bound finish(
            Rel rows,
            List<Modification.Action> actions,
            boolean onceOnly,
            Modification.@Nullable Upsert upsert,
            List<Field> returning) {
        Expr.Variable returned = binding.variable(DataType.INTERNAL, table.name());
        binding.writes.add(new Modification(
                table,
                rows,
                columns,
                actions,
                onceOnly,
                upsert,
                returning.stream().map(Field::value).toList(),
                returned));
        List<Expr.Variable> results = returning.stream()
                .map(field -> binding.variable(field.value().type(), field.name()))
                .toList();
        return new Bound(Rel.Values.UNIT, returning).on(new Rel.Working(returned, results), results);
    }

    private Bound insert(Form.Insert insert) {
        Form.Insertion given = insert.rows();
        Rel rows = Rel.Values.UNIT;
        Map<Integer, Expr> values = new TreeMap<>();
        if (given.rows() instanceof SqlCall list && list.getKind() == SqlKind.VALUES) {
            // Each value goes to its column by itself, and needs no type in common with those of other rows.
            List<Map<Integer, Expr>> each = list.getOperandList().stream()
                    .map(row -> binding.at(row, () -> row(given, ((SqlCall) row).getOperandList(), binder(List.of()))))
                    .toList();
            each.forEach(
                    row -> BindingContext.requireWidth(row.size(), each.get(0).size()));
            List<Expr.Variable> cells = each.get(0).keySet().stream()
                    .map(position -> binding.variable(
                            DataType.INTERNAL, table.columnNames().get(position)))
                    .toList();
            rows = new Rel.Values(
                    each.stream().map(row -> List.copyOf(row.values())).toList(), cells);
            each.get(0).keySet().forEach(position -> values.put(position, cells.get(values.size())));
        } else if (given.rows() != null) {
            Bound query = new QueryBinder(binding).bind(given.rows(), outer);
            int[] positions = positions(given.columns(), query.fields().size());
            IntStream.range(0, positions.length)
                    .forEach(i -> values.put(
                            positions[i], assigned(query.fields().get(i).value(), positions[i], given.overriding())));
            rows = query.rows();
        }
        return finish(
                rows,
                List.of(inserting(Exprs.TRUE, values)),
                false,
                insert.conflict() == null ? null : upsert(insert.conflict()),
                new SelectList(insert.returning(), binder(target.fields())).fields());
    }

    /** With no names, values go to the first columns. */
    private int[] positions(List<String> names, int width) {
        if (names.isEmpty() && width <= table.columns().size()) {
            return IntStream.range(0, width).toArray();
        }
        BindingContext.requireWidth(width, names.isEmpty() ? table.columns().size() : names.size());
        return distinctPositions(table, names);
    }

    static int[] distinctPositions(TableDefinition table, List<String> names) {
        int[] positions = table.positions(names);
        if (Arrays.stream(positions).distinct().count() < positions.length) {
            throw BindingContext.invalid(
                    "a column of " + table.name() + " is given two values", "name each column once");
        }
        return positions;
    }

    private Map<Integer, Expr> row(Form.Insertion given, List<SqlNode> cells, ExprBinder binder) {
        int[] positions = positions(given.columns(), cells.size());
        Map<Integer, Expr> values = new TreeMap<>();
        IntStream.range(0, positions.length)
                .forEach(i -> values.put(positions[i], cell(cells.get(i), positions[i], given.overriding(), binder)));
        return values;
    }

    private Expr cell(SqlNode node, int position, boolean overriding, ExprBinder binder) {
        return node.getKind() == SqlKind.DEFAULT
                ? defaultOf(position)
                : binding.at(node, () -> assigned(binder.bind(node), position, overriding));
    }

    private Expr defaultOf(int position) {
        TableColumn column = table.columns().get(position);
        StoredExpression stored = StoredExpression.defaultOf(column);
        BindingContext own = binding.of(
                Tokens.stored("the default of " + column.name(), stored.sql().isEmpty() ? "NULL" : stored.sql())
                        .rest(),
                stored.dialect());
        return assigned(new ExprBinder(own, Scope.EMPTY).bind(own.tree.root()), position, true);
    }

    /** Gives the {@link Value} that the table is handed. The table itself reads texts, and checks sizes. */
    private Expr assigned(Expr value, int position, boolean overriding) {
        TableColumn column = table.columns().get(position);
        if (!overriding) {
            Sequence.requireWritable(column, binding.catalog.structure());
        }
        DataType from = value.type();
        DataType to = DataType.of(column.type()).unsized();
        binding.noteUse(value, to);
        boolean converts = (column.type().isOpaque() && Casts.isImplicit(from, to))
                || (from.isNumber() && !from.isInteger() && to.isNumber())
                || (from.hasDate() && to.hasDate())
                || (to.is(DataType.Kind.TEXT) && !from.is(DataType.Kind.BOOLEAN));
        Expr typed = converts ? binding.typing.cast(value, to.isInteger() ? DataType.BIGINT : to) : value;
        boolean spellsTime = !converts && to.is(DataType.Kind.TIMESTAMP);
        return Exprs.call(
                spellsTime ? "stored time" : "stored",
                List.of(typed),
                DataType.INTERNAL,
                a -> {
                    Value stored = Datums.toValue(a.orNull(0), typed.type().known());
                    return spellsTime ? Datums.toMicroseconds(stored) : stored;
                },
                Routine.Trait.TAKES_NULLS);
    }

    private Modification.Action inserting(Expr test, Map<Integer, Expr> given) {
        Map<Integer, Expr> values = new TreeMap<>(given);
        IntStream.range(0, table.columns().size())
                .filter(position -> !table.columns().get(position).defaultSql().isEmpty())
                .forEach(position -> values.computeIfAbsent(position, this::defaultOf));
        return new Modification.Action(Modification.Kind.INSERT, test, values);
    }

    private Modification.Action updating(Expr test, List<Form.Assignment> assignments, ExprBinder binder) {
        distinctPositions(
                table,
                assignments.stream()
                        .flatMap(assignment -> assignment.columns().stream())
                        .toList());
        Map<Integer, Expr> values = new TreeMap<>();
        for (Form.Assignment assignment : assignments) {
            int[] positions = table.positions(assignment.columns());
            SqlNode value = assignment.value();
            if (positions.length > 1 && ExprBinder.isQuery(value)) {
                Bound query = binder.subquery(value);
                BindingContext.requireWidth(query.fields().size(), positions.length);
                IntStream.range(0, positions.length)
                        .forEach(i -> values.put(
                                positions[i],
                                assigned(
                                        new Expr.Subquery(
                                                Expr.Subquery.Kind.SCALAR,
                                                query.rows(),
                                                query.values().get(i),
                                                query.values().get(i).type()),
                                        positions[i],
                                        false)));
            } else {
                values.putAll(row(
                        new Form.Insertion(assignment.columns(), false, null),
                        value.getKind() == SqlKind.ROW ? ((SqlCall) value).getOperandList() : List.of(value),
                        binder));
            }
        }
        return new Modification.Action(Modification.Kind.UPDATE, test, values);
    }

    private Modification.Upsert upsert(Form.OnConflict conflict) {
        Set<Integer> wanted =
                Arrays.stream(table.positions(conflict.key())).boxed().collect(Collectors.toSet());
        boolean anyKey = wanted.isEmpty() && conflict.constraint() == null;
        List<Constraint.Key> keys = table.constraints(Constraint.Key.class).stream()
                .filter(key -> anyKey
                        || key.name().equalsIgnoreCase(conflict.constraint())
                        || key.columns().stream()
                                .map(table::position)
                                .collect(Collectors.toSet())
                                .equals(wanted))
                .toList();
        if (anyKey ? !conflict.assignments().isEmpty() : keys.isEmpty()) {
            throw BindingContext.invalid(
                            "ON CONFLICT names no primary or unique key of " + table.name(),
                            "write the columns of one in parentheses")
                    .inState("42P10");
        }
        List<Expr.Variable> excluded =
                binding.copies(columns.subList(0, table.columns().size()));
        ExprBinder binder = binder(FromBinder.concat(
                target.fields(),
                Bound.of(Rel.Values.UNIT, "excluded", excluded).fields().stream()
                        .map(Field::hide)
                        .toList()));
        return new Modification.Upsert(
                keys,
                excluded,
                conflict.assignments().isEmpty()
                        ? new Modification.Action(Modification.Kind.NOTHING, Exprs.TRUE, Map.of())
                        : updating(binder.condition(conflict.where()), conflict.assignments(), binder));
    }

    private Bound merge(Form.Merge merge) {
        Bound source = new FromBinder(binding).bind(merge.source(), outer);
        ExprBinder both = binder(FromBinder.concat(target.fields(), source.fields()));
        List<Modification.Action> actions = new ArrayList<>();
        for (Form.MergeClause clause : merge.clauses()) {
            ExprBinder binder = clause.matched() ? both : binder(source.fields());
            Expr test = Exprs.and(List.of(
                    Exprs.test(
                            clause.matched() ? "is not null" : "is null",
                            columns.get(table.columns().size())),
                    binder.condition(clause.test())));
            if (clause.row() != null) {
                actions.add(inserting(test, oneRow(clause.row(), binder)));
            } else if (!clause.assignments().isEmpty()) {
                actions.add(updating(test, clause.assignments(), binder));
            } else {
                actions.add(new Modification.Action(
                        clause.deletes() ? Modification.Kind.DELETE : Modification.Kind.NOTHING, test, Map.of()));
            }
        }
        return finish(
                FromBinder.optional(source.rows(), target.rows(), both.condition(merge.on())),
                actions,
                true,
                null,
                List.of());
    }

    private Map<Integer, Expr> oneRow(Form.Insertion given, ExprBinder binder) {
        if (given.rows() == null) {
            return Map.of();
        } else if (given.rows() instanceof SqlCall list
                && list.getKind() == SqlKind.VALUES
                && list.operandCount() == 1) {
            return row(given, list.<SqlCall>operand(0).getOperandList(), binder);
        }
        throw BindingContext.invalid("MERGE inserts one row at a time", "write INSERT VALUES (…)");
    }
}
