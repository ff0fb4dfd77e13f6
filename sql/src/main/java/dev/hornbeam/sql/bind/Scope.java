package dev.hornbeam.sql.bind;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.algebra.Expr;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What names mean at one level of a query. */
final class Scope {
    static final Scope EMPTY = new Scope(null, List.of());

    final @Nullable Scope outer;
    final List<Field> fields;

    /** The queries of a WITH clause, by their names in lower case. Each call gives a new reference. */
    final Map<String, Supplier<Bound>> commonTables = new HashMap<>();

    /** The select list's items by alias, for the clauses that may name them. */
    final Map<String, Supplier<Expr>> aliases = new HashMap<>();

    /** Those aliases that stand in the place of a column of the same name, while HAVING or ORDER BY is bound. */
    Map<String, Expr> shadowing = Map.of();

    /** Null where aggregates and window functions have no place. */
    @Nullable
    Collected collected;

    Scope(@Nullable Scope outer, List<Field> fields) {
        this.outer = outer;
        this.fields = fields;
    }

    Scope with(List<Field> inner) {
        return new Scope(this, inner);
    }

    Stream<Scope> outwards() {
        return Stream.iterate(this, Objects::nonNull, scope -> scope.outer);
    }

    Optional<Supplier<Bound>> commonTable(String name) {
        return outwards()
                .map(scope -> scope.commonTables.get(Texts.lower(name)))
                .filter(Objects::nonNull)
                .findFirst();
    }

    /** The column of this level alone. {@code table} is empty if none is named. */
    Optional<Field> own(String table, String column) {
        List<Field> candidates = fields.stream()
                .filter(field -> table.isEmpty() ? !field.hidden() : field.isOf(table))
                .toList();
        for (java.util.function.Predicate<Field> test : List.<java.util.function.Predicate<Field>>of(
                field -> field.label().equalsIgnoreCase(column),
                field -> field.name().equalsIgnoreCase(column))) {
            List<Field> found = candidates.stream().filter(test).toList();
            List<Field> exact = found.stream()
                    .filter(field -> field.label().equals(column)
                            && field.table().equals(found.get(0).table()))
                    .toList();
            if (found.size() > 1
                    && (exact.size() != 1
                            || found.stream().map(Field::table).distinct().count() > 1)) {
                throw new InputException(
                                Code.SQL_ERROR,
                                "the column " + column + " is ambiguous",
                                "write its table before it, or give it another name")
                        .inState("42702");
            } else if (!found.isEmpty()) {
                return Optional.of(found.size() > 1 ? exact.get(0) : found.get(0));
            }
        }
        return Optional.empty();
    }

    /** Whether several tables of this level have the column. */
    boolean isShared(String column) {
        return fields.stream()
                        .filter(field -> !field.hidden() && field.label().equalsIgnoreCase(column))
                        .map(Field::table)
                        .distinct()
                        .count()
                > 1;
    }

    Optional<Expr> column(String table, String column) {
        if (table.isEmpty() && shadowing.containsKey(Texts.lower(column))) {
            return Optional.ofNullable(shadowing.get(Texts.lower(column)));
        }
        for (Scope scope = this; scope != null; scope = scope.outer) {
            Optional<Expr> found = scope.own(table, column).map(Field::value);
            if (found.isPresent() || (!table.isEmpty() && scope.fields.stream().anyMatch(field -> field.isOf(table)))) {
                return found;
            }
        }
        Supplier<Expr> alias = table.isEmpty() ? aliases.remove(Texts.lower(column)) : null;
        try {
            return Optional.ofNullable(alias).map(Supplier::get);
        } finally {
            // While it is taken out, an alias cannot be defined by itself.
            if (alias != null) {
                aliases.put(Texts.lower(column), alias);
            }
        }
    }

    /** The columns of the nearest table of that name. */
    List<Field> table(String name) {
        return outwards()
                .map(scope ->
                        scope.fields.stream().filter(field -> field.isOf(name)).toList())
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    InputException noSuchColumn(String table, String column) {
        if (!table.isEmpty() && table(table).isEmpty()) {
            return new InputException(
                    Code.UNKNOWN_TABLE,
                    "no table here is called " + table,
                    Spelling.suggest(
                            table,
                            outwards()
                                    .flatMap(scope -> scope.fields.stream())
                                    .map(Field::table)
                                    .toList(),
                            "add it to FROM; a table that has an alias goes by that"));
        }
        List<String> known = (table.isEmpty()
                        ? outwards().flatMap(scope -> scope.fields.stream())
                        : table(table).stream())
                .map(Field::label)
                .distinct()
                .toList();
        return new InputException(
                Code.UNKNOWN_COLUMN,
                "there is no column called " + column + (table.isEmpty() ? "" : " in " + table),
                Spelling.suggest(column, known, "check its spelling; a text goes in single quotes"));
    }
}
