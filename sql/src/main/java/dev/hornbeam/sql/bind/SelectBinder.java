package dev.hornbeam.sql.bind;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.algebra.Definition;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.algebra.SortKey;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.storage.schema.TableDefinition;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNumericLiteral;

/** Binds one SELECT, with its ORDER BY. */
final class SelectBinder {
    /** The query, and the variables that it is sorted by. */
    record Sorted(Bound rows, List<Expr> keys) {}

    private final BindingContext binding;
    private final Form.Select select;
    private final Bound from;
    private final Scope scope;
    private final ExprBinder binder;
    private final Collected collected;
    private final SelectList items;

    SelectBinder(BindingContext binding, Form.Select select, Scope outer) {
        this(
                binding,
                select,
                select.from() == null ? Bound.UNIT : new FromBinder(binding).bind(select.from(), outer),
                outer);
    }

    /** For sorting all of a query that is not a SELECT. */
    SelectBinder(BindingContext binding, Bound from, Scope outer) {
        this(
                binding,
                new Form.Select(
                        false, List.of(), List.of(SqlIdentifier.STAR), null, null, List.of(), null, List.of(), null),
                from,
                outer);
    }

    private SelectBinder(BindingContext binding, Form.Select select, Bound from, Scope outer) {
        this.binding = binding;
        this.select = select;
        this.from = from;
        this.scope = outer.with(from.fields());
        this.binder = new ExprBinder(binding, scope);
        this.collected = new Collected(select.windows(), binding.variable(DataType.BIGINT, "grouping set"));
        this.items = new SelectList(select.items(), binder);
    }

    Sorted bind(List<SqlNode> orderBy) {
        Rel rows = filtered(from.rows(), binder.condition(select.where()));
        scope.collected = collected;
        List<Field> given = items.fields();
        new GroupingSets(binding, collected, this::groupKey).bind(select.groups());
        List<Field> outputs = given.stream()
                .map(field -> field.with(collected.grouped(field.value())))
                .toList();
        outputs.forEach(field -> scope.aliases.put(Texts.lower(field.label()), field::value));
        scope.shadowing = binding.isPostgresql() || select.having() == null ? Map.of() : totalsNamedAsColumns(outputs);
        Expr having = collected.grouped(binder.condition(select.having()));
        scope.shadowing = Map.of();
        Expr qualify = collected.grouped(binder.condition(select.qualify()));
        scope.shadowing = binding.isPostgresql() || orderBy.isEmpty() ? Map.of() : sharedNamesSelectedOnce(outputs);
        List<SortKey> order = orderBy.stream()
                .map(item -> ExprBinder.sortKey(item, node -> outputOrExpression(node, outputs)))
                .toList();
        List<Expr> distinctOn = select.distinctOn().stream()
                .map(node -> outputOrExpression(node, outputs))
                .toList();
        List<Expr> all = Stream.of(outputs.stream().map(Field::value).toList(), SortKey.values(order), distinctOn)
                .flatMap(List::stream)
                .distinct()
                .toList();
        if (!collected.keys.keySet().containsAll(collected.askedOfGrouping)) {
            throw BindingContext.invalid(
                    "the arguments of grouping must be keys of GROUP BY", "write them as they stand there");
        }
        if (!select.groups().isEmpty() || !collected.aggregates.isEmpty() || select.having() != null) {
            rows = filtered(
                    group(
                            rows,
                            Stream.concat(all.stream(), Stream.of(having, qualify))
                                    .toList()),
                    having);
        }
        rows = filtered(collected.windows.isEmpty() ? rows : new Rel.Window(rows, collected.windows), qualify);
        if (!collected.sets.isEmpty()) {
            List<Expr.Variable> columns = Stream.concat(
                            collected.sets.values().stream(),
                            Stream.of(binding.variable(DataType.BIGINT, "ordinality")))
                    .toList();
            rows = new Rel.Join(rows, new Rel.Generate(List.copyOf(collected.sets.keySet()), columns), false);
        }
        return arrange(rows, outputs, order, distinctOn);
    }

    /** In {@code SELECT d.name … ORDER BY lower(name)} the selected item is meant, though several tables have the name. */
    private Map<String, Expr> sharedNamesSelectedOnce(List<Field> outputs) {
        return outputs.stream().collect(groupingBy(output -> Texts.lower(output.label()))).entrySet().stream()
                .filter(called -> called.getValue().size() == 1 && scope.isShared(called.getKey()))
                .collect(toMap(
                        Map.Entry::getKey, called -> called.getValue().get(0).value()));
    }

    /** In {@code sum(pay) AS pay … HAVING pay > 100} the alias is meant, since the column is not grouped by. */
    private Map<String, Expr> totalsNamedAsColumns(List<Field> outputs) {
        BitSet totals = Slots.free(collected.aggregates.values());
        Map<String, Expr> found = new HashMap<>();
        outputs.stream()
                .filter(output -> Slots.free(List.of(output.value())).intersects(totals))
                .forEach(output -> found.put(Texts.lower(output.label()), output.value()));
        from.fields().stream()
                .filter(field -> collected.keys.containsKey(field.value()))
                .forEach(key -> found.remove(Texts.lower(key.label())));
        return found;
    }

    private Sorted arrange(Rel input, List<Field> outputs, List<SortKey> order, List<Expr> distinctOn) {
        List<Field> all = new ArrayList<>(outputs);
        List<Expr> values = new ArrayList<>(outputs.stream().map(Field::value).toList());
        for (Expr key : Stream.concat(SortKey.values(order).stream(), distinctOn.stream())
                .toList()) {
            if (!values.contains(key)) {
                if (select.distinct() && distinctOn.isEmpty()) {
                    throw BindingContext.invalid(
                            "with DISTINCT, ORDER BY can only sort by what is selected",
                            "select it too, or use GROUP BY");
                }
                values.add(key);
                all.add(new Field("", Exprs.print(key), key));
            }
        }
        Bound projected = binding.project(input, all);
        UnaryOperator<Expr> variableOf =
                value -> projected.fields().get(values.indexOf(value)).value();
        Bound result = new Bound(projected.rows(), projected.fields().subList(0, outputs.size()));
        result = select.distinct() && distinctOn.isEmpty() ? QueryBinder.distinct(result) : result;
        List<SortKey> keys = order.stream()
                .map(key -> new SortKey(variableOf.apply(key.value()), key.descending(), key.nullsFirst()))
                .toList();
        Rel rows = keys.isEmpty() ? result.rows() : new Rel.Sort(result.rows(), keys);
        return new Sorted(
                result.over(
                        distinctOn.isEmpty()
                                ? rows
                                : new Rel.Distinct(
                                        rows,
                                        distinctOn.stream().map(variableOf).toList(),
                                        false)),
                SortKey.values(keys));
    }

    private static Rel filtered(Rel rows, Expr condition) {
        return condition.equals(Exprs.TRUE) ? rows : new Rel.Filter(rows, condition);
    }

    /** In GROUP BY a column of the input comes before an alias. */
    private Expr groupKey(SqlNode node) {
        boolean isInput = node instanceof SqlIdentifier name
                && (!name.isSimple()
                        || ((binding.isPostgresql() || !scope.isShared(name.getSimple()))
                                && scope.own("", name.getSimple()).isPresent()));
        Expr key = binding.at(
                node,
                () -> (isInput ? Optional.<Expr>empty() : output(node, items.fields()))
                        .orElseGet(() -> binder.bind(node)));
        if (Slots.free(key)
                .intersects(Slots.free(
                        Stream.of(collected.aggregates.values(), collected.windows.values(), collected.sets.values())
                                .flatMap(Collection::stream)
                                .toList()))) {
            throw BindingContext.invalid(
                    "GROUP BY cannot hold an aggregate, a window function or a set", "work it out in a subquery");
        }
        return key;
    }

    private Expr outputOrExpression(SqlNode node, List<Field> outputs) {
        return binding.at(node, () -> output(node, outputs).orElseGet(() -> collected.grouped(binder.bind(node))));
    }

    /** The item that a position or a name refers to. */
    private Optional<Expr> output(SqlNode node, List<Field> outputs) {
        if (node instanceof SqlNumericLiteral number && number.isInteger()) {
            BigDecimal position = number.getValueAs(BigDecimal.class);
            if (position.signum() <= 0 || position.compareTo(BigDecimal.valueOf(outputs.size())) > 0) {
                throw BindingContext.invalid("the select list has no item " + position, "count from 1");
            }
            return Optional.of(outputs.get(position.intValue() - 1).value());
        } else if (!(node instanceof SqlIdentifier name) || !name.isSimple()) {
            return Optional.empty();
        }
        String wanted = ((SqlIdentifier) node).getSimple();
        boolean isLabel = outputs.stream().anyMatch(field -> field.label().equalsIgnoreCase(wanted));
        List<Expr> found = outputs.stream()
                .filter(field -> field.label().equalsIgnoreCase(wanted)
                        || (field.name().equalsIgnoreCase(wanted)
                                && (binding.isPostgresql()
                                        || (!isLabel && scope.own("", wanted).isEmpty()))))
                .map(Field::value)
                .distinct()
                .toList();
        if (found.size() > 1) {
            throw BindingContext.invalid(
                    "the select list has several items called " + wanted,
                    "give them different names, or write a position");
        }
        return found.stream().findFirst();
    }

    private Rel group(Rel input, List<Expr> later) {
        List<Expr> read = new ArrayList<>(later);
        collected.windows.keySet().forEach(call -> read.addAll(call.expressions()));
        read.addAll(collected.sets.keySet());
        BitSet ungrouped =
                Slots.minus(Slots.both(Slots.free(read), Slots.filled(input)), Slots.free(collected.keys.values()));
        for (Expr.Variable column : dependentColumns(input)) {
            if (ungrouped.get(column.slot())) {
                ungrouped.clear(column.slot());
                collected.groupingSets.get(0).add(collected.keys.size());
                collected.keys.put(column, column);
            }
        }
        if (!ungrouped.isEmpty()) {
            String name = from.fields().stream()
                    .filter(field -> Slots.free(field.value()).intersects(ungrouped))
                    .map(Field::label)
                    .findFirst()
                    .orElse("");
            throw BindingContext.invalid(
                            "the column " + name + " is neither grouped by nor inside an aggregate",
                            "add it to GROUP BY, or write min(" + name + ")")
                    .inState("42803");
        }
        return new Rel.Grouping(
                input,
                collected.keys.entrySet().stream()
                        .map(key -> new Definition(key.getValue(), key.getKey()))
                        .toList(),
                collected.groupingSets,
                collected.setNumber,
                collected.aggregates);
    }

    /** The columns of the tables whose primary key is grouped by. */
    private List<Expr.Variable> dependentColumns(Rel relation) {
        if (relation instanceof Rel.Table table && collected.groupingSets.size() == 1) {
            TableDefinition definition = table.layout().definition();
            return definition
                            .primaryKey()
                            .filter(key -> key.columns().stream()
                                    .allMatch(column -> collected.keys.containsKey(
                                            table.columns().get(definition.position(column)))))
                            .isPresent()
                    ? table.columns()
                    : List.of();
        }
        return relation instanceof Rel.Join || relation instanceof Rel.Filter
                ? relation.inputs().stream()
                        .flatMap(input -> dependentColumns(input).stream())
                        .toList()
                : List.of();
    }
}
