package dev.hornbeam.sql.bind;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.algebra.BoundQuery;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Recursion;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.tree.FormNode;
import dev.hornbeam.sql.type.Casts;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlWith;
import org.jspecify.annotations.Nullable;

/** Gives types to WITH queries that read each other, and checks that they have a meaning. */
final class RecursionBinder {
    /** Begins the label of a column that SEARCH or CYCLE adds, inside the recursion, where * leaves it out. */
    static final String ADDED = "\t";

    private static final int MAX_WIDENINGS = 16;

    private final BindingContext binding;
    private final List<Member> members;
    private final Scope scope;
    private final Set<Boolean> keepsDuplicates = new HashSet<>();

    /** A branch has read a member that has no types yet. */
    private final class Untyped extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Untyped() {
            super(null, null, false, false);
        }

        boolean isOf(RecursionBinder binder) {
            return RecursionBinder.this.equals(binder);
        }
    }

    private final class Member {
        final Form.CommonTable table;
        final Expr.Variable working;

        /** SQLite's way to end a recursion: a LIMIT after its last branch. */
        final Form.@Nullable Ordered limit;

        final List<SqlNode> seeds = new ArrayList<>();
        final List<SqlNode> steps = new ArrayList<>();
        final List<BoundQuery> boundSeeds = new ArrayList<>();
        final List<BoundQuery> boundSteps = new ArrayList<>();

        /** The names of its columns, with nulls of their types. */
        List<Field> shape = List.of();

        Member(SqlNode item) {
            this.table = WithBinder.formOf(item);
            this.working = binding.variable(DataType.INTERNAL, table.name());
            Form.Ordered ordered = Form.of(table.body(), Form.Ordered.class);
            this.limit = ordered != null
                            && ordered.order().isEmpty()
                            && ordered.query().getKind() == SqlKind.UNION
                    ? ordered
                    : null;
        }

        List<DataType> types() {
            return shape.stream().map(field -> field.value().type()).toList();
        }

        Bound read() {
            if (shape.isEmpty()) {
                throw new Untyped();
            }
            List<Field> fields = FromBinder.concat(
                    shape,
                    new Trails(binding, table, shape)
                            .added().stream()
                                    .map(field -> new Field(
                                            table.name(), ADDED + field.label(), field.name(), field.value(), false))
                                    .toList());
            List<Expr.Variable> columns = variables(fields);
            return new Bound(Rel.Values.UNIT, fields).on(new Rel.Working(working, columns), columns);
        }
    }

    RecursionBinder(BindingContext binding, List<SqlNode> items, Scope outer) {
        this.binding = binding;
        this.members = items.stream().map(Member::new).toList();
        this.scope = outer.with(List.of());
        members.forEach(member -> scope.commonTables.put(member.table.name().toLowerCase(Locale.ROOT), member::read));
    }

    /** A query for each member. */
    List<Bound> bind() {
        members.forEach(member -> split(member, member.limit == null ? member.table.body() : member.limit.query()));
        if (keepsDuplicates.size() > 1) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    "this recursion mixes UNION and UNION ALL, so it does not say how often a row counts",
                    "use one of them throughout");
        }
        widenUntilStable();
        members.forEach(member -> member.shape = member.shape.stream()
                .map(field ->
                        field.with(new Expr.Constant(null, field.value().type().known())))
                .toList());
        widenUntilStable();
        List<Recursion.Member> bound = new ArrayList<>();
        List<List<Field>> shapes = new ArrayList<>();
        for (Member member : members) {
            Trails trails = new Trails(binding, member.table, member.shape);
            shapes.add(FromBinder.concat(member.shape, trails.added()));
            bound.add(new Recursion.Member(
                    member.table.name(),
                    member.working,
                    shapes.get(bound.size()).stream()
                            .map(field -> field.value().type())
                            .toList(),
                    member.boundSeeds.stream().map(trails::seed).toList(),
                    member.boundSteps.stream()
                            .map(step -> trails.step(step, member.working))
                            .toList()));
        }
        Recursion draft = new Recursion(
                bound,
                keepsDuplicates.contains(true),
                true,
                binding.tree.placeOf(members.get(0).table.body()));
        boolean linear = true;
        for (Member member : members) {
            for (int i = 0; i < member.steps.size(); i++) {
                BoundQuery step = member.boundSteps.get(i);
                linear &= binding.at(member.steps.get(i), () -> new MonotoneCheck(draft).isLinear(step.rows()));
            }
        }
        Recursion recursion = new Recursion(bound, draft.keepsDuplicates(), linear, draft.place());
        return IntStream.range(0, members.size())
                .mapToObj(i -> {
                    List<Expr.Variable> columns = variables(shapes.get(i));
                    Rel rows = new Rel.Recursive(recursion, i, columns);
                    Form.Ordered limit = members.get(i).limit;
                    if (limit != null && members.size() > 1) {
                        throw Failures.unsupported("a LIMIT on recursions that read each other");
                    }
                    return new Bound(Rel.Values.UNIT, shapes.get(i))
                            .on(
                                    limit == null
                                            ? rows
                                            : new QueryBinder(binding).limited(rows, limit, List.of(), scope),
                                    columns);
                })
                .toList();
    }

    private List<Expr.Variable> variables(List<Field> shape) {
        return shape.stream()
                .map(field -> binding.variable(field.value().type(), field.name()))
                .toList();
    }

    /** Takes the unions apart as far as they read the recursion. */
    private void split(Member member, SqlNode body) {
        if (tryBind(body).isPresent()) {
            member.seeds.add(body);
        } else if (body.getKind() == SqlKind.UNION) {
            keepsDuplicates.add(QueryBinder.isAll((SqlCall) body));
            ((SqlCall) body).getOperandList().forEach(operand -> split(member, operand));
        } else if (body instanceof SqlWith with && with.body.getKind() == SqlKind.UNION) {
            SqlCall union = (SqlCall) with.body;
            split(
                    member,
                    union.getOperator()
                            .createCall(
                                    union.getParserPosition(),
                                    union.getOperandList().stream()
                                            .map(operand -> with.getOperator()
                                                    .createCall(operand.getParserPosition(), with.withList, operand))
                                            .toList()));
        } else if (body instanceof FormNode node
                && node.form() instanceof Form.Ordered ordered
                && ordered.query().getKind() == SqlKind.UNION) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    "a whole recursion cannot have ORDER BY",
                    "write SEARCH DEPTH FIRST, or put it in the query that reads it, or in parentheses with its first branch");
        } else {
            member.steps.add(body);
        }
    }

    private Optional<Bound> tryBind(SqlNode branch) {
        try {
            return Optional.of(new QueryBinder(binding).bind(branch, scope));
        } catch (Untyped untyped) {
            if (!untyped.isOf(this)) {
                throw untyped;
            }
            return Optional.empty();
        }
    }

    /** Starts from the branches that need no type, and widens until every branch fits. */
    private void widenUntilStable() {
        for (int round = 0; widen(); round++) {
            if (round > MAX_WIDENINGS + members.size()) {
                throw new InputException(
                        Code.TYPE_MISMATCH,
                        "the columns of this recursion get a new type in each round",
                        "cast them to one type");
            }
        }
        for (Member member : members) {
            if (member.shape.isEmpty() || (keepsDuplicates.isEmpty() && !member.steps.isEmpty())) {
                throw BindingContext.invalid(
                        "the recursion of " + member.table.name() + " has nothing to start from",
                        "write it as first rows UNION further rows, where the first do not read it");
            }
        }
    }

    private boolean widen() {
        boolean changed = false;
        for (Member member : members) {
            member.boundSeeds.clear();
            member.boundSteps.clear();
            for (SqlNode branch :
                    Stream.concat(member.seeds.stream(), member.steps.stream()).toList()) {
                List<Field> before = member.shape;
                tryBind(branch)
                        .ifPresent(given -> (member.seeds.contains(branch) ? member.boundSeeds : member.boundSteps)
                                .add(binding.at(branch, () -> fit(member, branch, given))));
                changed |= !member.shape.equals(before);
            }
        }
        return changed;
    }

    private BoundQuery fit(Member member, SqlNode written, Bound branch) {
        List<Field> names = member.shape.isEmpty()
                ? branch.named(member.table.name(), member.table.columns()).fields()
                : member.shape;
        if (names.size() != branch.fields().size()) {
            throw new InputException(
                    Code.ARITY_MISMATCH,
                    member.table.name() + " has " + names.size() + " columns, but this branch gives "
                            + branch.fields().size(),
                    "select one value for each column");
        }
        List<Field> shape = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            DataType given = branch.fields().get(i).value().type();
            DataType known = member.shape.isEmpty() ? given : member.types().get(i);
            String name = names.get(i).label();
            // A step that only hands on a null seems to give text, until another branch gives the column a type.
            DataType both = given.is(DataType.Kind.UNKNOWN)
                            || (known.is(DataType.Kind.UNKNOWN)
                                    && given.is(DataType.Kind.TEXT)
                                    && !member.seeds.contains(written))
                    ? known
                    : known.is(DataType.Kind.UNKNOWN)
                            ? given
                            : Casts.common(known, given)
                                    .orElseThrow(() -> new InputException(
                                            Code.TYPE_MISMATCH,
                                            "column " + name + " is " + known + " in one branch and " + given
                                                    + " in this one",
                                            "cast them to one type"));
            // The rounds may outgrow the size of integer that the first rows happen to have.
            shape.add(names.get(i)
                    .with(new Expr.Constant(
                            null, both.isInteger() && !binding.isPostgresql() ? DataType.BIGINT : both)));
        }
        member.shape = shape;
        return binding.convert(branch, member.types()).query();
    }
}
