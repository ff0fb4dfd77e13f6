package dev.hornbeam.database.sql.recursion;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.database.sql.plan.Feed;
import dev.hornbeam.database.sql.plan.Iterators;
import dev.hornbeam.database.sql.plan.RuleFeed;
import dev.hornbeam.database.sql.plan.Scalars;
import dev.hornbeam.database.sql.plan.SqlCatalog;
import dev.hornbeam.database.sql.plan.SqlCompiler;
import dev.hornbeam.database.sql.plan.SqlTypes;
import dev.hornbeam.database.sql.plan.Subplan;
import dev.hornbeam.database.sql.plan.TableFeed;
import dev.hornbeam.database.sql.plan.Trees;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.jspecify.annotations.Nullable;

/**
 * Turns the branches of a UNION recursion into Horn rules. Joins become shared variables and scalar expressions become
 * operations. A part that does not read the recursion, and is more than that, becomes a table that Calcite fills.
 *
 * <pre>
 * SELECT r.x, e.b FROM r JOIN e ON e.a = r.y    becomes    r(X, B) :- r(X, Y), e(A, B), A = Y.
 * </pre>
 */
final class HornTranslation {
    private static final int MAX_ALTERNATIVES = 64;
    private static final Map<SqlKind, String> COMPARISONS = Map.of(
            SqlKind.EQUALS,
            "=",
            SqlKind.NOT_EQUALS,
            "!=",
            SqlKind.LESS_THAN,
            "<",
            SqlKind.LESS_THAN_OR_EQUAL,
            "<=",
            SqlKind.GREATER_THAN,
            ">",
            SqlKind.GREATER_THAN_OR_EQUAL,
            ">=");

    /** Some literals, and the terms that are then the columns of a row. */
    private record Conjunction(List<Node> literals, List<Node> columns) {}

    private final SqlCompiler compiler;
    private final Span place;
    private final Map<Feed, String> predicates = new HashMap<>();
    private final List<Sentence> sentences = new ArrayList<>();
    private final Map<String, Operation> operations = new HashMap<>();
    private final Map<String, RuleFeed.ExtraTable> tables = new HashMap<>();
    private int variables;

    private HornTranslation(SqlCompiler compiler, Span place) {
        this.compiler = compiler;
        this.place = place;
    }

    /** Empty if a branch has something that rules cannot say. */
    static Optional<HornTranslation> of(List<Member> members, SqlCompiler compiler) {
        HornTranslation translation = new HornTranslation(
                compiler, compiler.placeOf(members.get(0).item.getParserPosition()));
        members.forEach(member -> translation.predicates.put(member.table(), translation.unusedName(member.name())));
        for (Member member : members) {
            for (int i = 0; i < member.branches.size(); i++) {
                List<Conjunction> bodies = translation.translate(member.branches.get(i));
                if (bodies == null) {
                    return Optional.empty();
                }
                Span branch = compiler.placeOf(member.syntax.get(i).getParserPosition());
                bodies.forEach(body -> translation.addRule(member, body, branch));
            }
        }
        return Optional.of(translation);
    }

    Feed feed(Member member) {
        RelDataType rowType = member.table().rowType();
        return new RuleFeed(
                requireNonNull(predicates.get(member.table())),
                rowType,
                columnsOf(rowType),
                new RuleFeed.Rules(compiler.program(), sentences, operations, tables, place),
                Map.of());
    }

    private String unusedName(String wanted) {
        String name = wanted.toLowerCase(Locale.ROOT);
        while (compiler.catalog().names().stream().anyMatch(name::equalsIgnoreCase)
                || tables.containsKey(name)
                || predicates.containsValue(name)) {
            name += "_";
        }
        return name;
    }

    private void addRule(Member member, Conjunction body, Span branch) {
        List<Node> literals = new ArrayList<>(body.literals());
        literals.add(new Node.Scalar(new Value.Bool(true), place));
        sentences.add(new Sentence.Implication(
                atom(requireNonNull(predicates.get(member.table())), body.columns()),
                new Node.Operator(",", literals, 2, place),
                branch));
    }

    /** The alternatives whose union is the node's rows, or null. */
    private @Nullable List<Conjunction> translate(RelNode node) {
        if (node.getRowType().getFieldList().stream()
                .anyMatch(field -> SqlTypes.counterpart(field.getType()).isEmpty())) {
            return null;
        }
        List<Conjunction> direct = Trees.subqueries(node).isEmpty() ? translateDirectly(node) : null;
        if (direct != null && direct.size() <= MAX_ALTERNATIVES) {
            return direct;
        } else if (Trees.feeds(node).stream().anyMatch(predicates::containsKey)) {
            return null;
        }
        Subplan plan = compiler.compile(node, Map.of());
        List<RelDataTypeField> fields = node.getRowType().getFieldList();
        String name = unusedName("subquery " + tables.size());
        tables.put(
                name,
                new RuleFeed.ExtraTable(
                        columnsOf(node.getRowType()),
                        execution -> Iterators.map(
                                plan.run(execution),
                                row -> fields.stream()
                                        .map(field -> SqlTypes.fromCalcite(row[field.getIndex()], field.getType()))
                                        .toList())));
        return List.of(scan(name, fields.size()));
    }

    private @Nullable List<Conjunction> translateDirectly(RelNode node) {
        Feed feed = Trees.feedOf(node);
        if (feed != null) {
            boolean plainTable = feed instanceof TableFeed table
                    && compiler.program().structure().tables().containsKey(table.table())
                    && node.getRowType().getFieldNames().stream().noneMatch(SqlCatalog.ROW_ID::equals);
            String name = plainTable
                    ? ((TableFeed) feed).table()
                    : feed instanceof RuleFeed rules && rules.isPlainRelation()
                            ? rules.predicate()
                            : predicates.get(feed);
            return name == null ? null : List.of(scan(name, node.getRowType().getFieldCount()));
        } else if (node instanceof Values values) {
            return flatMap(
                    List.copyOf(values.getTuples()),
                    tuple -> project(new Conjunction(List.of(), List.of()), List.copyOf(tuple)));
        } else if (node instanceof Union) {
            return flatMap(node.getInputs(), this::translate);
        } else if (node instanceof Filter filter && Scalars.isRepeatable(filter.getCondition())) {
            return flatMap(translate(filter.getInput()), input -> filter(input, filter.getCondition()));
        } else if (node instanceof Project project
                && project.getProjects().stream().allMatch(Scalars::isRepeatable)) {
            return flatMap(translate(project.getInput()), input -> project(input, project.getProjects()));
        } else if (node instanceof org.apache.calcite.rel.core.Aggregate distinct
                && distinct.getAggCallList().isEmpty()
                && distinct.getGroupSets().size() == 1
                && distinct.getGroupCount() > 0) {
            return flatMap(
                    translate(distinct.getInput()),
                    input -> List.of(new Conjunction(
                            input.literals(),
                            distinct.getGroupSet().asList().stream()
                                    .map(input.columns()::get)
                                    .toList())));
        } else if (node instanceof Join join
                && join.getJoinType() == JoinRelType.INNER
                && Scalars.isRepeatable(join.getCondition())) {
            List<Conjunction> rights = translate(join.getRight());
            return flatMap(
                    rights == null ? null : translate(join.getLeft()),
                    left -> flatMap(
                            rights,
                            right -> filter(
                                    new Conjunction(
                                            concat(left.literals(), right.literals()),
                                            concat(left.columns(), right.columns())),
                                    join.getCondition())));
        }
        return null;
    }

    private Conjunction scan(String predicate, int arity) {
        List<Node> columns = Stream.generate(this::newVariable).limit(arity).toList();
        return new Conjunction(List.of(atom(predicate, columns)), columns);
    }

    private @Nullable List<Conjunction> project(Conjunction input, List<? extends RexNode> expressions) {
        List<Node> literals = new ArrayList<>(input.literals());
        List<Node> columns = new ArrayList<>();
        for (RexNode expression : expressions) {
            Node value = expression(expression, input, literals);
            if (value == null) {
                return null;
            }
            columns.add(value instanceof Node.Compound ? newVariable() : value);
            if (value instanceof Node.Compound) {
                literals.add(comparison("=", columns.get(columns.size() - 1), value));
            }
        }
        return List.of(new Conjunction(literals, columns));
    }

    private @Nullable List<Conjunction> filter(Conjunction input, RexNode condition) {
        List<Node> literals = new ArrayList<>(input.literals());
        for (RexNode test : RelOptUtil.conjunctions(condition)) {
            List<RexNode> sides = test instanceof RexCall call ? call.getOperands() : List.of();
            String symbol = COMPARISONS.get(test.getKind());
            boolean isNative = symbol != null
                    && SqlTypes.equalAlike(sides.get(0).getType(), sides.get(1).getType());
            Node left = expression(isNative ? sides.get(0) : test, input, literals);
            Node right =
                    isNative ? expression(sides.get(1), input, literals) : new Node.Scalar(new Value.Bool(true), place);
            if (left == null || right == null) {
                return null;
            }
            literals.add(comparison(symbol != null && isNative ? symbol : "=", left, right));
        }
        return List.of(new Conjunction(literals, input.columns()));
    }

    /** A parameter is a one-row table, which is added to the literals, so that the plan holds for any value. */
    private @Nullable Node expression(RexNode written, Conjunction input, List<Node> literals) {
        RexNode expression = SqlTypes.withoutHarmlessCasts(written);
        Optional<Value> constant =
                expression instanceof RexLiteral literal ? SqlTypes.ofLiteral(literal) : Optional.empty();
        if (expression instanceof RexInputRef column) {
            return input.columns().get(column.getIndex());
        } else if (constant.isPresent()) {
            return new Node.Scalar(constant.get(), place);
        } else if (SqlTypes.counterpart(expression.getType()).isEmpty()) {
            return null;
        } else if (expression instanceof RexDynamicParam parameter) {
            String name = "parameter\t" + (parameter.getIndex() + 1);
            Column column = new Column(
                    "value",
                    SqlTypes.counterpart(parameter.getType()).orElseThrow().valueType(),
                    false);
            tables.put(
                    name,
                    new RuleFeed.ExtraTable(
                            List.of(column),
                            execution -> List.of(List.of(execution.parameter(parameter)))
                                    .iterator()));
            Conjunction value = scan(name, 1);
            literals.addAll(0, value.literals());
            return value.columns().get(0);
        }
        Scalars.Compiled compiled = Scalars.compile(expression);
        String name = "operation " + operations.size();
        operations.put(name, compiled.operation());
        return atom(
                name,
                compiled.arguments().stream()
                        .map(argument -> requireNonNull(expression(argument, input, literals)))
                        .toList());
    }

    private Node newVariable() {
        return new Node.Var("V" + ++variables, place);
    }

    private Node atom(String name, List<Node> arguments) {
        return new Node.Compound(name, arguments, 1, place);
    }

    private Node comparison(String symbol, Node left, Node right) {
        return new Node.Operator(symbol, List.of(left, right), 2, place);
    }

    private static List<Column> columnsOf(RelDataType rowType) {
        return rowType.getFieldList().stream()
                .map(field -> new Column(
                        field.getName(),
                        SqlTypes.counterpart(field.getType()).orElseThrow().valueType(),
                        field.getType().isNullable()))
                .toList();
    }

    private static <T> @Nullable List<Conjunction> flatMap(
            @Nullable List<T> items, Function<T, @Nullable List<Conjunction>> each) {
        if (items == null) {
            return null;
        }
        List<Conjunction> all = new ArrayList<>();
        for (T item : items) {
            List<Conjunction> part = all.size() > MAX_ALTERNATIVES ? null : each.apply(item);
            if (part == null) {
                return null;
            }
            all.addAll(part);
        }
        return all;
    }

    private static List<Node> concat(List<Node> left, List<Node> right) {
        return Stream.concat(left.stream(), right.stream()).toList();
    }
}
