package dev.hornbeam.database.sql.recursion;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.util.SqlShuttle;
import org.jspecify.annotations.Nullable;

/** Reads and builds pieces of Calcite's syntax trees. */
final class SqlSyntax {
    private SqlSyntax() {}

    static String nameOf(SqlWithItem item) {
        return item.name.getSimple().toLowerCase(Locale.ROOT);
    }

    static SqlWithItem item(SqlWithItem named, @Nullable SqlNodeList columns, SqlNode query) {
        return new SqlWithItem(
                named.getParserPosition(),
                named.name,
                columns,
                query,
                SqlLiteral.createBoolean(false, SqlParserPos.ZERO));
    }

    /** An item of the same name that is all of a table in the catalog. */
    static SqlWithItem selecting(SqlWithItem named, String table) {
        SqlParserPos position = named.getParserPosition();
        return item(
                named,
                null,
                new SqlSelect(
                        position,
                        null,
                        SqlNodeList.of(SqlIdentifier.star(position)),
                        new SqlIdentifier(table, position),
                        null,
                        null,
                        null,
                        null,
                        null,
                        null,
                        null,
                        null,
                        null));
    }

    /** The query inside the items, each of which sees those before it. All is copied, since validation changes it. */
    static SqlNode within(List<SqlWithItem> items, SqlNode query) {
        SqlNode wrapped = query;
        for (int i = items.size() - 1; i >= 0; i--) {
            wrapped = new SqlWith(query.getParserPosition(), SqlNodeList.of(items.get(i)), wrapped);
        }
        return copy(wrapped);
    }

    private static SqlNode copy(SqlNode node) {
        return requireNonNull(node.accept(new SqlShuttle() {
            @Override
            public @Nullable SqlNode visit(SqlCall call) {
                CallCopyingArgHandler operands = new CallCopyingArgHandler(call, true);
                call.getOperator().acceptCall(this, call, false, operands);
                return operands.result();
            }

            @Override
            public SqlNode visit(SqlIdentifier identifier) {
                List<SqlParserPos> parts = IntStream.range(0, identifier.names.size())
                        .mapToObj(identifier::getComponentParserPosition)
                        .toList();
                return new SqlIdentifier(
                        identifier.names, identifier.getCollation(), identifier.getParserPosition(), parts);
            }

            @Override
            public SqlNode visit(SqlNodeList list) {
                SqlNodeList copied = new SqlNodeList(list.getParserPosition());
                list.forEach(each -> copied.add(each == null ? null : each.accept(this)));
                return copied;
            }
        }));
    }

    /** The simple names that the query selects from, apart from those that a WITH inside it defines. */
    static Set<String> tablesIn(@Nullable SqlNode node) {
        Set<String> tables = new LinkedHashSet<>();
        if (node instanceof SqlWith with) {
            tables.addAll(tablesIn(with.body));
            List<SqlWithItem> items =
                    with.withList.stream().map(SqlWithItem.class::cast).toList();
            for (int i = items.size() - 1; i >= 0; i--) {
                tables.remove(nameOf(items.get(i)));
                tables.addAll(tablesIn(items.get(i).query));
            }
            if (items.stream().anyMatch(item -> item.recursive.booleanValue())) {
                items.forEach(item -> tables.remove(nameOf(item)));
            }
        } else if (node instanceof SqlNodeList list) {
            list.forEach(each -> tables.addAll(tablesIn(each)));
        } else if (node instanceof SqlCall call) {
            addFrom(
                    call instanceof SqlSelect select
                            ? select.getFrom()
                            : call.getKind() == SqlKind.EXPLICIT_TABLE ? call.operand(0) : null,
                    tables);
            call.getOperandList().forEach(operand -> tables.addAll(tablesIn(operand)));
        }
        return tables;
    }

    private static void addFrom(@Nullable SqlNode from, Set<String> tables) {
        if (from instanceof SqlIdentifier table && table.isSimple()) {
            tables.add(table.getSimple().toLowerCase(Locale.ROOT));
        } else if (from instanceof SqlJoin join) {
            addFrom(join.getLeft(), tables);
            addFrom(join.getRight(), tables);
        } else if (from instanceof SqlCall wrapper
                && !from.isA(SqlKind.QUERY)
                && wrapper.getKind() != SqlKind.UNNEST
                && wrapper.operandCount() > 0) {
            addFrom(wrapper.operand(0), tables);
        }
    }
}
