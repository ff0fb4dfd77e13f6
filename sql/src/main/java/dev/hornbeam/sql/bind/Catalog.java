package dev.hornbeam.sql.bind;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Relation;
import dev.hornbeam.sql.catalog.Listed;
import dev.hornbeam.sql.catalog.Names;
import dev.hornbeam.sql.catalog.View;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.storage.store.Structure;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The tables, views and derived relations that a statement can name. */
record Catalog(StoredRules rules) {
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

    Bound read(List<String> parts, Binding binding) {
        String last = parts.get(parts.size() - 1);
        if (parts.size() > 1 && parts.get(parts.size() - 2).equalsIgnoreCase(InformationSchema.NAME)) {
            return InformationSchema.read(last, rules, binding);
        }
        String name = Names.exact(parts);
        if (parts.size() == 2 && parts.get(0).equals(View.OWN_ROWS)) {
            return expand(View.find(last, structure()).orElseThrow(() -> missing(last)), binding);
        }
        Optional<dev.hornbeam.language.check.Relation> derived = derived(name.equalsIgnoreCase(last) ? last : name);
        Structure.Layout layout = structure().tables().get(name);
        if (derived.isPresent()) {
            List<Expr.Variable> columns = Listed.columnsOf(derived.get()).stream()
                    .map(column -> binding.variable(DataType.of(column.type()), column.name()))
                    .toList();
            return Bound.of(
                    new Relation.Derived(derived.get().name(), derived.get().columns(), columns), name, columns);
        }
        return layout != null
                ? scan(layout, binding)
                : expand(View.find(name, structure()).orElseThrow(() -> missing(name)), binding);
    }

    static Bound scan(Structure.Layout layout, Binding binding) {
        List<Expr.Variable> columns = layout.definition().columns().stream()
                .map(column -> binding.variable(DataType.of(column.type()), column.name()))
                .toList();
        return Bound.of(
                new Relation.Table(
                        layout,
                        Stream.concat(columns.stream(), Stream.of(binding.variable(DataType.INTERNAL, "row")))
                                .toList()),
                layout.definition().name(),
                columns);
    }

    /** A view keeps the columns that it was made with, though * may stand for more by now. */
    private static Bound expand(View view, Binding binding) {
        if (binding.openViews().contains(view.name())) {
            throw Binding.invalid(
                    "the view " + view.name() + " would read itself", "write the recursion in it, with WITH RECURSIVE");
        }
        binding.openViews().push(view.name());
        Binding own = binding.of(view.query(), view.dialect());
        Bound query = new QueryBinder(own).bind(own.tree.root(), Scope.EMPTY).named(view.name(), List.of());
        binding.openViews().pop();
        List<String> labels = Binding.labels(query.fields());
        List<Field> fields = new ArrayList<>();
        for (View.Output column : view.columns()) {
            int position = labels.indexOf(column.source());
            if (position < 0 || !query.values().get(position).type().stored().equals(column.type())) {
                throw new InputException(
                        Code.TYPE_MISMATCH,
                        "the view " + view.name() + " has lost its column " + column.name()
                                + ", or that has another type",
                        "make the view again");
            }
            fields.add(new Field(view.name(), column.name(), query.values().get(position)));
        }
        return new Bound(query.rows(), fields);
    }

    Structure.Layout writable(List<String> parts) {
        String name = Names.stored(parts, structure());
        Structure.Layout layout = structure().tables().get(name);
        if (layout == null) {
            throw !has(name)
                    ? missing(name)
                    : new InputException(
                            Code.NOT_SUPPORTED,
                            name + (derived(name).isPresent() ? " is derived by rules" : " is a view")
                                    + ", and cannot be written to",
                            "change the tables that it reads");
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
