package dev.hornbeam.sql.bind;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.sql.algebra.BoundQuery;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Rel;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A relation with named columns. Those of a query are all variables. */
record Bound(Rel rows, List<Field> fields) {
    static final Bound UNIT = new Bound(Rel.Values.UNIT, List.of());

    static Bound of(Rel rows, String table, List<Expr.Variable> columns) {
        return new Bound(
                rows,
                columns.stream()
                        .map(column -> new Field(table, column.name(), column))
                        .toList());
    }

    List<Expr> values() {
        return fields.stream().map(Field::value).toList();
    }

    /** The constant that a column is set to, or else the column. */
    Expr definitionOf(int column) {
        Expr value = fields.get(column).value();
        return rows instanceof Rel.Compute computed
                ? computed.definitions().stream()
                        .filter(each -> each.variable().equals(value)
                                && each.value() instanceof Expr.Constant
                                && each.value().type().equals(value.type()))
                        .map(each -> each.value())
                        .findFirst()
                        .orElse(value)
                : value;
    }

    BoundQuery query() {
        return new BoundQuery(
                rows,
                fields.stream().map(field -> (Expr.Variable) field.value()).toList());
    }

    Bound over(Rel other) {
        return new Bound(other, fields);
    }

    /** The same names for the columns of another relation. */
    Bound on(Rel other, List<? extends Expr> columns) {
        return new Bound(
                other,
                IntStream.range(0, fields.size())
                        .mapToObj(i -> fields.get(i).with(columns.get(i)))
                        .toList());
    }

    /** As a table of FROM, where a constant that nothing has given a type is text. The first columns may get new names. */
    Bound named(String table, List<String> names) {
        if (names.size() > fields.size()) {
            throw new InputException(
                    Code.ARITY_MISMATCH,
                    table + " has " + fields.size() + " columns, but " + names.size() + " are named",
                    "name at most one for each column");
        }
        List<Field> renamed = new ArrayList<>();
        for (Field field : fields.stream().filter(each -> !each.hidden()).toList()) {
            Expr value = field.value() instanceof Expr.Variable variable
                    ? variable.as(variable.type().known())
                    : field.value();
            renamed.add(
                    renamed.size() < names.size()
                            ? new Field(table, names.get(renamed.size()), value)
                            : field.in(table).with(value));
        }
        return new Bound(rows, renamed);
    }
}
