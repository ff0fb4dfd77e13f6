package dev.hornbeam.sql.bind;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Components;
import dev.hornbeam.sql.algebra.CommonQuery;
import dev.hornbeam.sql.tree.Form;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.sql.SqlNode;

/** Binds the items of a WITH clause, each after those that it reads. Only that of the statement itself may write. */
record WithBinder(BindingContext binding, Scope outer, boolean mayWrite) {
    Scope bind(List<SqlNode> list) {
        Scope scope = outer.with(List.of());
        Map<String, SqlNode> items = new LinkedHashMap<>();
        for (SqlNode item : list) {
            if (items.put(nameOf(item), item) != null) {
                throw BindingContext.invalid("this WITH has two queries called " + nameOf(item), "rename one")
                        .at(binding.tree.placeOf(item));
            }
        }
        boolean recursive = formOf(list.get(0)).recursive();
        List<Set<String>> groups = recursive
                ? Components.of(
                        items.keySet(),
                        name -> formOf(requireNonNull(items.get(name))).reads().stream()
                                .filter(items::containsKey)
                                .sorted()
                                .toList())
                : items.keySet().stream().map(Set::of).toList();
        for (Set<String> group : groups) {
            List<SqlNode> members =
                    list.stream().filter(item -> group.contains(nameOf(item))).toList();
            String name = nameOf(members.get(0));
            boolean readsItself = formOf(members.get(0)).reads().contains(name)
                    && (recursive
                            || (outer.commonTable(name).isEmpty()
                                    && !binding.catalog.has(
                                            binding.catalog.path().find(List.of(name), binding.catalog::has))));
            List<Bound> bound = binding.at(
                    members.get(0),
                    () -> members.size() > 1 || readsItself
                            ? new RecursionBinder(binding, members, scope).bind()
                            : List.of(plain(formOf(members.get(0)), scope)));
            for (int i = 0; i < members.size(); i++) {
                Form.CommonTable table = formOf(members.get(i));
                Bound named = bound.get(i);
                CommonQuery common = new CommonQuery(table.name(), named.query(), table.materialized());
                scope.commonTables.put(nameOf(members.get(i)), () -> binding.reference(common, named));
            }
        }
        return scope;
    }

    private Bound plain(Form.CommonTable table, Scope scope) {
        if (table.search() != null || table.cycle() != null) {
            throw BindingContext.invalid("SEARCH and CYCLE need a recursion", "leave them out");
        }
        QueryBinder queries = new QueryBinder(binding);
        return (mayWrite ? queries.writeOrQuery(table.body(), scope) : queries.bind(table.body(), scope))
                .named(table.name(), table.columns());
    }

    static Form.CommonTable formOf(SqlNode item) {
        return requireNonNull(Form.of(item, Form.CommonTable.class));
    }

    static String nameOf(SqlNode item) {
        return formOf(item).name().toLowerCase(Locale.ROOT);
    }
}
