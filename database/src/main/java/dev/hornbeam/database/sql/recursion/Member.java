package dev.hornbeam.database.sql.recursion;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.database.sql.plan.SqlCompiler;
import dev.hornbeam.database.sql.plan.WorkingTable;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlSetOperator;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.jspecify.annotations.Nullable;

/** One of some WITH queries that read each other, split at its UNIONs into branches. */
final class Member {
    /** What becomes of a row that is found twice. */
    enum Duplicates {
        DROPPED,
        KEPT,
        /** There is no UNION to say. */
        UNSAID
    }

    final SqlWithItem item;
    final Duplicates duplicates;
    final List<SqlNode> syntax = new ArrayList<>();

    /** The branches as algebra, with the columns of {@link #working}. */
    final List<RelNode> branches = new ArrayList<>();

    /** What a branch reads in place of this query; null until a first branch has given it a type. */
    @Nullable
    WorkingTable working;

    Member(SqlWithItem item, Set<String> group, SqlCompiler compiler) {
        this.item = item;
        SqlNode body = item.query;
        while (body instanceof SqlWith with) {
            body = with.body;
        }
        this.duplicates = body.getKind() != SqlKind.UNION
                ? Duplicates.UNSAID
                : keepsAll(body) ? Duplicates.KEPT : Duplicates.DROPPED;
        split(item.query, UnaryOperator.identity(), group, compiler);
    }

    String name() {
        return item.name.getSimple();
    }

    WorkingTable table() {
        return requireNonNull(working);
    }

    private void split(SqlNode query, UnaryOperator<SqlNode> inScope, Set<String> group, SqlCompiler compiler) {
        boolean recursive = !Collections.disjoint(SqlSyntax.tablesIn(inScope.apply(query)), group);
        if (query instanceof SqlWith with) {
            split(
                    with.body,
                    body -> inScope.apply(new SqlWith(with.getParserPosition(), with.withList, body)),
                    group,
                    compiler);
        } else if (query == item.query && query instanceof SqlOrderBy) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    compiler.placeOf(query.getParserPosition()),
                    "a recursive query has no order, so it cannot have ORDER BY or LIMIT of its own",
                    "put them in the query that reads " + name() + "; its rows are made only as far as they are read");
        } else if (query.getKind() != SqlKind.UNION || !recursive) {
            syntax.add(inScope.apply(query));
        } else if (duplicates == Duplicates.KEPT && !keepsAll(query)) {
            throw Recursion.mixedUnions(query, compiler);
        } else {
            ((SqlCall) query).getOperandList().forEach(operand -> split(operand, inScope, group, compiler));
        }
    }

    private static boolean keepsAll(SqlNode union) {
        return ((SqlSetOperator) ((SqlCall) union).getOperator()).isAll();
    }
}
