package dev.hornbeam.sql.bind;

import static java.util.stream.Collectors.toSet;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.algebra.BoundStatement;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.catalog.Listed;
import dev.hornbeam.sql.catalog.SearchPath;
import dev.hornbeam.sql.catalog.View;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.run.Execution;
import dev.hornbeam.sql.system.PgCatalog;
import dev.hornbeam.sql.system.SystemTable;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.store.Structure;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlIdentifier;

/** The tables, views and derived relations that a statement can name. */
record VisibleRelations(StoredRules rules, SearchPath path) {
    Structure structure() {
        return rules.structure();
    }

    boolean has(String name) {
        return structure().tables().containsKey(name)
                || View.find(name, structure()).isPresent()
                || derived(name).isPresent();
    }

    private Optional<dev.hornbeam.language.check.Relation> derived(String name) {
        return rules.derivedRelations().stream()
                .filter(relation -> relation.name().equalsIgnoreCase(name))
                .max(Comparator.comparing(relation -> relation.name().equals(name)));
    }

    Bound read(SqlIdentifier written, BindingContext binding) {
        List<String> parts = written.names;
        String last = parts.get(parts.size() - 1);
        if (parts.size() > 1 && parts.get(parts.size() - 2).equalsIgnoreCase(InformationSchema.NAME)) {
            return InformationSchema.read(last, rules, binding);
        }
        String name = path.find(parts, this::has);
        Optional<SystemTable> system = (parts.size() > 1
                        ? parts.get(parts.size() - 2).equalsIgnoreCase(SystemTable.SCHEMA)
                        : last.regionMatches(true, 0, "pg_", 0, 3) && !has(name))
                ? SystemTable.find(last)
                : Optional.empty();
        if (system.isPresent()) {
            return read(system.get(), binding);
        }
        binding.noteSchema(written, name);
        if (parts.size() == 2 && parts.get(0).equals(View.OWN_ROWS)) {
            return expand(View.find(last, structure()).orElseThrow(() -> missing(last)), binding);
        }
        Optional<dev.hornbeam.language.check.Relation> derived = derived(name.equalsIgnoreCase(last) ? last : name);
        Structure.Layout layout = structure().tables().get(name);
        if (derived.isPresent()) {
            List<Expr.Variable> columns = Listed.columnsOf(derived.get()).stream()
                    .map(column -> binding.variable(DataType.of(column.type()), column.name()))
                    .toList();
            return Bound.of(new Rel.Derived(derived.get().name(), derived.get().columns(), columns), name, columns);
        }
        return layout != null
                ? scan(layout, binding)
                : expand(View.find(name, structure()).orElseThrow(() -> missing(name)), binding);
    }

    /** Its rows are fetched when the statement runs, since some depend on the session. */
    static Bound read(SystemTable table, BindingContext binding) {
        String name = SystemTable.SCHEMA + "." + table.name();
        if (!table.query().isEmpty()) {
            BindingContext own = binding.of(table.query(), Dialect.POSTGRESQL);
            return new QueryBinder(own).bind(own.tree.root(), Scope.EMPTY).named(name, List.of());
        }
        List<Expr> sets = IntStream.range(0, table.columns().size())
                .mapToObj(i -> Exprs.call(
                        table.name() + "." + table.columns().get(i),
                        List.of(BoundStatement.EXECUTION),
                        table.types().get(i),
                        a -> {
                            Execution execution = (Execution) a.get(0);
                            return PgCatalog.of(execution.rules).rows(table.name(), execution.session).stream()
                                    .map(row -> table.valueIn(row, i))
                                    .iterator();
                        },
                        Routine.Trait.RETURNS_SET))
                .toList();
        List<Expr.Variable> columns = IntStream.range(0, sets.size())
                .mapToObj(i ->
                        binding.variable(table.types().get(i), table.columns().get(i)))
                .toList();
        return Bound.of(
                new Rel.Generate(
                        sets,
                        Stream.concat(columns.stream(), Stream.of(binding.variable(DataType.BIGINT, "ordinality")))
                                .toList()),
                name,
                columns);
    }

    /** The cast to regclass or one of its like, which looks the object up. */
    Optional<UnaryOperator<Object>> castToName(DataType from, DataType to) {
        if (from.is(DataType.Kind.ARRAY) && to.is(DataType.Kind.ARRAY)) {
            return castToName(from.element(), to.element())
                    .map(each -> array -> ((List<?>) array)
                            .stream()
                                    .map(item -> item == null ? null : each.apply(item))
                                    .toList());
        }
        return to.isObjectRef() && (from.isInteger() || from.known().is(DataType.Kind.TEXT))
                ? Optional.of(value -> PgCatalog.of(rules).refer(value, to.kind(), path))
                : Optional.empty();
    }

    static Bound scan(Structure.Layout layout, BindingContext binding) {
        List<Expr.Variable> columns = layout.definition().columns().stream()
                .map(column -> binding.variable(DataType.of(column.type()), column.name()))
                .toList();
        return Bound.of(
                new Rel.Table(
                        layout,
                        Stream.concat(columns.stream(), Stream.of(binding.variable(DataType.INTERNAL, "row")))
                                .toList()),
                layout.definition().name(),
                columns);
    }

    /** A view keeps the columns that it was made with, though * may stand for more by now. */
    private static Bound expand(View view, BindingContext binding) {
        if (binding.openViews().contains(view.name())) {
            throw BindingContext.invalid(
                    "the view " + view.name() + " would read itself", "write the recursion in it, with WITH RECURSIVE");
        }
        binding.openViews().push(view.name());
        BindingContext own = binding.of(view.query(), view.dialect());
        Bound query = new QueryBinder(own).bind(own.tree.root(), Scope.EMPTY).named(view.name(), List.of());
        binding.openViews().pop();
        List<String> sources = Labels.sources(query.fields());
        List<Field> fields = new ArrayList<>();
        for (View.Output column : view.columns()) {
            int position = sources.indexOf(column.source());
            if (position < 0 || !query.values().get(position).type().stored().equals(column.type())) {
                throw new InputException(
                        Code.TYPE_MISMATCH,
                        "the view " + view.name() + " has lost its column " + column.name()
                                + ", or that has another type",
                        "make the view again");
            }
            fields.add(new Field(view.name(), column.name(), query.values().get(position)));
        }
        requireNoNewNamesake(view, query.fields(), sources);
        return new Bound(query.rows(), fields);
    }

    /** A column that * has gained could be taken for an older one of the same name. */
    private static void requireNoNewNamesake(View view, List<Field> fields, List<String> sources) {
        Set<String> known = view.columns().stream().map(View.Output::source).collect(toSet());
        Map<String, Boolean> isKnown = new HashMap<>();
        for (int i = 0; i < fields.size(); i++) {
            String name = fields.get(i).name().toLowerCase(Locale.ROOT);
            boolean here = known.contains(sources.get(i));
            if (isKnown.computeIfAbsent(name, unused -> here) != here) {
                throw BindingContext.invalid(
                        "the * of the view " + view.name() + " now gives another column called " + name,
                        "make the view again, with its columns written out");
            }
        }
    }

    Structure.Layout writable(List<String> parts) {
        String name = path.toChange(parts, structure());
        Structure.Layout layout = structure().tables().get(name);
        if (layout == null) {
            throw !has(name)
                    ? missing(name)
                    : new InputException(
                                    Code.NOT_SUPPORTED,
                                    name + (derived(name).isPresent() ? " is derived by rules" : " is a view")
                                            + ", and cannot be written to",
                                    "change the tables that it reads")
                            .inState("42809");
        }
        return layout;
    }

    private InputException missing(String name) {
        return new InputException(
                Code.UNKNOWN_TABLE,
                "there is no table called " + name,
                Spelling.suggest(
                        name, Listed.all(rules).stream().map(Listed::name).toList(), "load or create it first"));
    }
}
