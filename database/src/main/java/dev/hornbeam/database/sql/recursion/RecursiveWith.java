package dev.hornbeam.database.sql.recursion;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.database.sql.plan.Feed;
import dev.hornbeam.database.sql.plan.SqlCompiler;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Components;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.util.SqlShuttle;
import org.jspecify.annotations.Nullable;

/** Rewrites a query so that each recursive WITH item selects from a feed, and nothing recursive is left. */
public final class RecursiveWith extends SqlShuttle {
    private final SqlCompiler compiler;

    /** The items in scope, outermost first, already rewritten. */
    private final List<SqlWithItem> visible;

    private RecursiveWith(SqlCompiler compiler, List<SqlWithItem> visible) {
        this.compiler = compiler;
        this.visible = visible;
    }

    public static SqlNode expand(SqlNode query, SqlCompiler compiler) {
        return expand(query, compiler, List.of());
    }

    static SqlNode expand(SqlNode query, SqlCompiler compiler, List<SqlWithItem> visible) {
        return requireNonNull(query.accept(new RecursiveWith(compiler, visible)));
    }

    @Override
    public @Nullable SqlNode visit(SqlCall call) {
        if (!(call instanceof SqlWith with)) {
            return super.visit(call);
        }
        List<SqlWithItem> items =
                with.withList.stream().map(SqlWithItem.class::cast).toList();
        List<SqlWithItem> scope = new ArrayList<>(visible);
        if (items.stream().anyMatch(item -> item.recursive.booleanValue())) {
            addRecursive(items, scope);
        } else {
            items.forEach(item -> addPlain(item, scope));
        }
        return new SqlWith(
                with.getParserPosition(),
                new SqlNodeList(scope.subList(visible.size(), scope.size()), with.getParserPosition()),
                expand(with.body, compiler, scope));
    }

    private void addPlain(SqlWithItem item, List<SqlWithItem> scope) {
        scope.add(SqlSyntax.item(item, item.columnList, expand(item.query, compiler, List.copyOf(scope))));
    }

    /** Under RECURSIVE every item sees every other, so they are taken in the order of their dependencies. */
    private void addRecursive(List<SqlWithItem> items, List<SqlWithItem> scope) {
        Map<String, SqlWithItem> byName = new LinkedHashMap<>();
        for (SqlWithItem item : items) {
            if (byName.put(SqlSyntax.nameOf(item), item) != null) {
                throw new InputException(
                        Code.SQL_ERROR,
                        compiler.placeOf(item.getParserPosition()),
                        "two WITH queries are called " + item.name.getSimple(),
                        "rename one of them");
            }
        }
        Function<SqlWithItem, List<SqlWithItem>> reads = item -> SqlSyntax.tablesIn(item.query).stream()
                .map(byName::get)
                .filter(Objects::nonNull)
                .toList();
        for (Set<SqlWithItem> group : Components.of(items, reads)) {
            SqlWithItem first = group.iterator().next();
            if (group.size() == 1 && !reads.apply(first).contains(first)) {
                addPlain(first, scope);
                continue;
            }
            Map<SqlWithItem, Feed> feeds = new Recursion(List.copyOf(group), compiler, List.copyOf(scope)).feeds();
            feeds.forEach((item, feed) ->
                    scope.add(SqlSyntax.selecting(item, compiler.catalog().add(feed))));
            // A member with no UNION of its own keeps its duplicates, so it is an ordinary query over the others.
            List<SqlWithItem> plain =
                    group.stream().filter(item -> !feeds.containsKey(item)).toList();
            for (Set<SqlWithItem> part : Components.of(
                    plain,
                    item -> reads.apply(item).stream().filter(plain::contains).toList())) {
                SqlWithItem item = part.iterator().next();
                if (part.size() > 1 || reads.apply(item).contains(item)) {
                    throw Recursion.needsUnion(item, compiler);
                }
                addPlain(item, scope);
            }
        }
    }
}
