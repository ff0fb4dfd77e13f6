package dev.hornbeam.database.sql.recursion;

import dev.hornbeam.database.sql.plan.Feed;
import dev.hornbeam.database.sql.plan.SqlCompiler;
import dev.hornbeam.database.sql.plan.SqlTypes;
import dev.hornbeam.database.sql.plan.WorkingTable;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.storage.schema.SqlType;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;

/** Gives types to WITH queries that read each other, checks that they have a meaning, and chooses how they are evaluated. */
final class Recursion {
    private static final int MAX_WIDENINGS = 16;

    private final SqlCompiler compiler;
    private final List<SqlWithItem> visible;
    private final List<Member> members;
    private final Map<Member, SqlWithItem> standIns = new LinkedHashMap<>();

    Recursion(List<SqlWithItem> items, SqlCompiler compiler, List<SqlWithItem> visible) {
        Set<String> names = items.stream().map(SqlSyntax::nameOf).collect(Collectors.toSet());
        this.compiler = compiler;
        this.visible = visible;
        this.members =
                items.stream().map(item -> new Member(item, names, compiler)).toList();
    }

    /** A feed for each member that has a UNION. */
    Map<SqlWithItem, Feed> feeds() {
        List<Member> unions = members.stream()
                .filter(member -> member.duplicates != Member.Duplicates.UNSAID)
                .toList();
        if (unions.isEmpty()) {
            throw needsUnion(members.get(0).item, compiler);
        } else if (unions.stream().map(member -> member.duplicates).distinct().count() > 1) {
            throw mixedUnions(unions.get(1).item, compiler);
        }
        boolean keepsDuplicates = unions.get(0).duplicates == Member.Duplicates.KEPT;
        findTypes();
        for (Member member : members) {
            for (int i = 0; i < member.branches.size(); i++) {
                new MonotoneCheck(
                                members,
                                keepsDuplicates,
                                compiler.placeOf(member.syntax.get(i).getParserPosition()))
                        .check(member.branches.get(i));
            }
        }
        Optional<HornTranslation> rules = keepsDuplicates ? Optional.empty() : HornTranslation.of(members, compiler);
        Map<SqlWithItem, Feed> feeds = new LinkedHashMap<>();
        unions.forEach(member -> feeds.put(
                member.item,
                rules.map(translation -> translation.feed(member))
                        .orElseGet(() -> LoopFeed.of(members, member, keepsDuplicates, compiler))));
        return feeds;
    }

    static InputException needsUnion(SqlWithItem item, SqlCompiler compiler) {
        return new InputException(
                Code.SQL_ERROR,
                compiler.placeOf(item.getParserPosition()),
                "the recursion of " + item.name.getSimple() + " has nothing to start from",
                "write it as first rows UNION further rows, where the first do not read it");
    }

    static InputException mixedUnions(SqlNode where, SqlCompiler compiler) {
        return new InputException(
                Code.NOT_SUPPORTED,
                compiler.placeOf(where.getParserPosition()),
                "this recursion mixes UNION and UNION ALL, so it does not say how often a row counts",
                "use one of them throughout");
    }

    /** Starts from the branches that need no type, and widens until every branch fits. */
    private void findTypes() {
        boolean changed = true;
        for (int round = 0; changed; round++) {
            if (round > MAX_WIDENINGS + members.size()) {
                throw new InputException(
                        Code.TYPE_MISMATCH,
                        compiler.placeOf(members.get(0).item.getParserPosition()),
                        "the columns of this recursion get a new type in each round",
                        "cast them to one type");
            }
            changed = false;
            for (Member member : members) {
                member.branches.clear();
                for (SqlNode branch : member.syntax) {
                    Set<String> read = SqlSyntax.tablesIn(branch);
                    if (members.stream()
                            .allMatch(other -> other.working != null || !read.contains(SqlSyntax.nameOf(other.item)))) {
                        changed |= addBranch(member, branch);
                    }
                }
            }
        }
        members.stream().filter(member -> member.working == null).findFirst().ifPresent(member -> {
            throw needsUnion(member.item, compiler);
        });
        members.forEach(member ->
                member.branches.replaceAll(branch -> cast(branch, member.table().rowType())));
    }

    /** Returns whether the member's type has changed. */
    private boolean addBranch(Member member, SqlNode branch) {
        List<SqlWithItem> scope =
                Stream.concat(visible.stream(), standIns.values().stream()).toList();
        RelNode algebra = compiler.toAlgebra(SqlSyntax.within(scope, RecursiveWith.expand(branch, compiler, scope)));
        member.branches.add(algebra);
        List<String> names = member.working != null
                ? member.working.rowType().getFieldNames()
                : member.item.columnList != null
                        ? SqlIdentifier.simpleNames(member.item.columnList)
                        : algebra.getRowType().getFieldNames();
        Span place = compiler.placeOf(branch.getParserPosition());
        if (names.size() != algebra.getRowType().getFieldCount()) {
            throw new InputException(
                    Code.ARITY_MISMATCH,
                    place,
                    member.name() + " has " + names.size() + " columns, but this branch gives "
                            + algebra.getRowType().getFieldCount(),
                    "select one value for each column");
        }
        RelDataTypeFactory.Builder row = SqlTypes.FACTORY.builder();
        for (int i = 0; i < names.size(); i++) {
            RelDataType given = algebra.getRowType().getFieldList().get(i).getType();
            row.add(
                    names.get(i),
                    member.working == null
                            ? roomy(given)
                            : widest(member.working.rowType().getFieldList().get(i), given, place));
        }
        if (member.working != null && member.working.rowType().equals(row.build())) {
            return false;
        }
        member.working = new WorkingTable(member.name(), row.build());
        standIns.put(member, SqlSyntax.selecting(member.item, compiler.catalog().add(member.table())));
        return true;
    }

    private static RelDataType widest(RelDataTypeField column, RelDataType given, Span place) {
        RelDataType known = column.getType();
        boolean mixesText = SqlTypeUtil.inCharFamily(known) != SqlTypeUtil.inCharFamily(given)
                && !SqlTypeUtil.isNull(known)
                && !SqlTypeUtil.isNull(given);
        RelDataType both = mixesText ? null : SqlTypes.FACTORY.leastRestrictive(List.of(known, roomy(given)));
        if (both == null) {
            throw new InputException(
                    Code.TYPE_MISMATCH,
                    place,
                    "column " + column.getName() + " is " + known.getSqlTypeName() + " in one branch and "
                            + given.getSqlTypeName() + " in this one",
                    "cast them to one type");
        }
        return roomy(both);
    }

    /** A type that the values cannot grow out of as the rounds go on. */
    private static RelDataType roomy(RelDataType type) {
        if (type.getComponentType() != null && type.getSqlTypeName() == SqlTypeName.ARRAY) {
            return SqlTypes.FACTORY.createTypeWithNullability(
                    SqlTypes.FACTORY.createArrayType(roomy(type.getComponentType()), -1), true);
        }
        return SqlTypes.counterpart(type)
                .filter(unused -> !SqlTypeUtil.isNull(type))
                .map(own -> SqlTypes.of(
                        own.kind() == SqlType.Kind.DOUBLE ? own : SqlType.of(own.valueType()),
                        SqlTypes.OPEN_SCALE,
                        true))
                .orElseGet(() -> SqlTypes.FACTORY.createTypeWithNullability(type, true));
    }

    private static RelNode cast(RelNode branch, RelDataType rowType) {
        RexBuilder builder = branch.getCluster().getRexBuilder();
        // Calcite cannot generate code for a column whose type is NULL, so a projection is cast where it stands.
        Project project = branch instanceof Project own ? own : null;
        List<RexNode> columns = rowType.getFieldList().stream()
                .map(field -> {
                    RexNode value = project != null
                            ? project.getProjects().get(field.getIndex())
                            : builder.makeInputRef(branch, field.getIndex());
                    return SqlTypeUtil.isNull(value.getType())
                            ? builder.makeNullLiteral(field.getType())
                            : builder.makeAbstractCast(field.getType(), value, false);
                })
                .toList();
        return LogicalProject.create(
                project != null ? project.getInput() : branch,
                List.of(),
                columns,
                rowType,
                project != null ? project.getVariablesSet() : Set.of());
    }
}
