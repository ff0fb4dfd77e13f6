package dev.hornbeam.sql.bind;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.tree.FormNode;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.PgType;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;

/** The items of a select list or of RETURNING, with stars spelled out and a name for each. */
final class SelectList {
    private final List<SqlNode> items;
    private final ExprBinder binder;
    private final List<Field> fields = new ArrayList<>();
    private final Labels labels = new Labels();

    SelectList(List<SqlNode> items, ExprBinder binder) {
        this.items = items;
        this.binder = binder;
    }

    List<Field> fields() {
        if (fields.isEmpty()) {
            items.forEach(item -> fields.addAll(binder.binding().at(item, () -> bind(item))));
        }
        return fields;
    }

    private List<Field> bind(SqlNode item) {
        if (item instanceof SqlIdentifier name && name.isStar()) {
            String table = ExprBinder.qualifier(name);
            List<Field> all = (table.isEmpty()
                            ? binder.scope().fields.stream().filter(field -> !field.hidden())
                            : binder.scope().table(table).stream())
                    .filter(field -> !field.label().startsWith(RecursionBinder.ADDED))
                    .map(field -> numbered(field.in("")))
                    .toList();
            if (all.isEmpty()) {
                throw table.isEmpty()
                        ? BindingContext.invalid("* needs a table", "add a FROM")
                        : binder.scope().noSuchColumn(table, "*");
            }
            return all;
        }
        boolean aliased = item.getKind() == SqlKind.AS;
        String label = aliased || item instanceof SqlIdentifier ? nameOf(item) : labels.nextUnnamed();
        labels.take(label);
        return List.of(
                new Field("", label, nameOf(item), binder.bind(aliased ? ((SqlCall) item).operand(0) : item), false));
    }

    /** Where a star gives two columns called dept, Hornbeam's dialect knows the second as dept0. */
    private Field numbered(Field field) {
        String label = labels.takeNumbered(field.label(), 0, this::isWritten);
        return binder.binding().isPostgresql() ? field : field.labelled(label);
    }

    /** A numbered label must not hide a column that really has that name. */
    private boolean isWritten(String label) {
        return binder.scope().fields.stream().anyMatch(field -> field.name().equalsIgnoreCase(label))
                || items.stream().anyMatch(item -> nameOf(item).equalsIgnoreCase(label));
    }

    /** As PostgreSQL names it. */
    private static String nameOf(SqlNode item) {
        Form form = item instanceof FormNode carrier ? carrier.form() : null;
        if (item instanceof SqlIdentifier name) {
            return name.names.get(name.names.size() - 1);
        } else if (item.getKind() == SqlKind.AS
                || (item instanceof SqlCall call && call.getOperator().getName().equals("."))) {
            return nameOf(((SqlCall) item).operand(1));
        } else if (form instanceof Form.FunctionCall call) {
            return call.name();
        } else if (form instanceof Form.Cast cast) {
            return nameOf(cast.operand()).startsWith("?")
                    ? DataType.named(cast.type().name())
                            .map(type -> cast.type().name().matches("(var)?char.*")
                                    ? "varchar"
                                    : PgType.of(type).id())
                            .orElse(cast.type().name())
                    : nameOf(cast.operand());
        } else if (form instanceof Form.Select select) {
            return nameOf(select.items().get(0));
        }
        String name = form instanceof Form.Case
                ? "case"
                : item instanceof SqlCall call ? Texts.lower(call.getOperator().getName()) : "";
        return name.matches("case|exists|array|row|extract|substring|position|overlay|floor|ceil") ? name : "?column?";
    }
}
