package dev.hornbeam.spark.eval;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.spark.data.PackedRows;
import dev.hornbeam.spark.data.TaggedTexts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** The solutions of a body so far, as a data frame with a column for each bound variable. Literals are added from left to right. */
final class Solutions {
    private static final long UNKNOWN = Long.MAX_VALUE;

    private final Rule rule;
    private final SparkEvaluation evaluation;
    private final Function<Predicate, @Nullable PackedRows> ownRows;
    private final Map<Variable, String> names = new HashMap<>();
    private final Set<Variable> bound = new LinkedHashSet<>();

    /** Null before the first literal, where there is one solution that binds nothing. */
    private @Nullable Dataset<Row> frame;

    private long size = 1;

    /** {@code ownRows} gives the rows of the predicates that are being evaluated, and null for any other. */
    Solutions(Rule rule, SparkEvaluation evaluation, Function<Predicate, @Nullable PackedRows> ownRows) {
        this.rule = rule;
        this.evaluation = evaluation;
        this.ownRows = ownRows;
    }

    Dataset<Row> frame() {
        return frame != null
                ? frame
                : evaluation.cluster.session().range(0, 1, 1, 1).select();
    }

    Column cell(Term term) {
        return term instanceof Constant constant
                ? functions.lit(TaggedTexts.of(constant.value()))
                : functions.col(name((Variable) term));
    }

    JavaRDD<String> packed(List<Term> terms) {
        return packed(frame(), terms.stream().map(this::cell).toList());
    }

    static JavaRDD<String> packed(Dataset<Row> frame, List<Column> cells) {
        return frame.select(TaggedTexts.packed(cells)).as(Encoders.STRING()).javaRDD();
    }

    /** Adds an ordered body, of whose variables only {@code outputs} are read afterwards. False if it plainly has no solution. */
    boolean solve(List<Literal> body, Set<Variable> outputs) {
        for (int position = 0; position < body.size() && size > 0; position++) {
            Literal literal = body.get(position);
            Atom call = BodyOrder.callIn(literal);
            List<Literal> rest = body.subList(position + 1, body.size());
            if (call == null) {
                test(literal, rest);
            } else if (literal instanceof Negation) {
                exclude(call.arguments(), rowsOf(call));
            } else {
                join(call.arguments(), rowsOf(call));
                forgetAllBut(outputs, rest);
            }
        }
        return size > 0;
    }

    void startWith(List<Term> terms, JavaRDD<String> rows) {
        join(terms, new PackedRows(rows, UNKNOWN, null));
    }

    void join(List<Term> terms, PackedRows rows) {
        Dataset<Row> matches = matching(terms, rows);
        if (frame == null) {
            frame = matches;
            size = rows.size();
        } else {
            boolean sendsOwn = size < rows.size();
            frame = combine(
                    sendsOwn ? ifSmall(frame, size) : frame,
                    sendsOwn ? matches : ifSmall(matches, rows.size()),
                    terms,
                    "inner");
            size = size == 0 || rows.size() == 0 ? 0 : UNKNOWN;
        }
        terms.forEach(term -> term.addVariables(bound));
    }

    private void exclude(List<Term> terms, PackedRows rows) {
        if (rows.size() > 0) {
            Dataset<Row> matches = matching(terms, rows);
            frame = combine(
                    frame(),
                    matches.columns().length == 0
                            ? functions.broadcast(matches.limit(1))
                            : ifSmall(matches, rows.size()),
                    terms,
                    "left_anti");
        }
    }

    private Dataset<Row> combine(Dataset<Row> left, Dataset<Row> right, List<Term> terms, String kind) {
        String[] shared = bound.stream().filter(terms::contains).map(this::name).toArray(String[]::new);
        return shared.length == 0 ? left.join(right, functions.lit(true), kind) : left.join(right, shared, kind);
    }

    private Dataset<Row> ifSmall(Dataset<Row> side, long rows) {
        boolean small = rows <= evaluation.tuning.broadcastRows();
        evaluation.count(small ? "broadcast_joins" : "shuffle_joins", 1);
        return small ? functions.broadcast(side) : side;
    }

    private PackedRows rowsOf(Atom call) {
        PackedRows own = ownRows.apply(call.predicate());
        if (own != null) {
            return own;
        }
        return call.predicate() instanceof Adorned lower && !lower.isWhole()
                ? evaluation.solve(lower, packed(lower.binding().boundArguments(call)))
                : evaluation.whole(call.predicate());
    }

    /** The rows that have the constants and the repeated variables of the terms, with a column for each variable. */
    private Dataset<Row> matching(List<Term> terms, PackedRows rows) {
        Dataset<Row> matches = rows.frame(
                evaluation.cluster.session(),
                IntStream.range(0, terms.size()).mapToObj(i -> "c" + i).toList());
        List<Column> variables = new ArrayList<>();
        for (int i = 0; i < terms.size(); i++) {
            Term term = terms.get(i);
            Column column = functions.col("c" + i);
            if (term instanceof Variable variable && terms.indexOf(term) == i) {
                variables.add(column.as(name(variable)));
            } else if (!(term instanceof Term.Wildcard)) {
                matches = matches.where(column.equalTo(
                        term instanceof Constant ? cell(term) : functions.col("c" + terms.indexOf(term))));
            }
        }
        return matches.select(variables.toArray(Column[]::new));
    }

    /** In a long join, many paths reach the same live values; going on from each would take exponential time. */
    private void forgetAllBut(Set<Variable> outputs, List<Literal> rest) {
        Set<Variable> needed = new HashSet<>(outputs);
        rest.forEach(literal -> literal.addVariables(needed));
        if (bound.retainAll(needed)) {
            Dataset<Row> narrower =
                    frame().select(bound.stream().map(this::cell).toArray(Column[]::new));
            frame = bound.isEmpty()
                    ? narrower.limit(1)
                    : size == UNKNOWN && Literal.positiveAtoms(rest).size() >= 2 ? narrower.distinct() : narrower;
        }
    }

    private void test(Literal literal, List<Literal> rest) {
        if (literal instanceof Condition test
                && !test.computes()
                && (test.comparison() == Comparison.IS_NOT_NULL || test.comparison() == Comparison.NOT_EQUAL)) {
            Column left = cell((Term) test.left());
            Column right = cell((Term) test.right());
            Column present = left.notEqual(TaggedTexts.NULL).and(right.notEqual(TaggedTexts.NULL));
            frame = frame().where(
                            test.comparison() == Comparison.NOT_EQUAL ? present.and(left.notEqual(right)) : present);
            return;
        }
        List<Variable> before = List.copyOf(bound);
        Dataset<Row> input = frame().select(before.stream().map(this::cell).toArray(Column[]::new));
        Calculation calculation =
                new Calculation(before, literal, BodyOrder.testsOver(bound, rest), evaluation.numberOf(rule));
        literal.addVariables(bound);
        frame = input.flatMap(
                calculation,
                Encoders.row(PackedRows.schema(bound.stream().map(this::name).toList())));
    }

    String name(Variable variable) {
        return names.computeIfAbsent(variable, unused -> "v" + names.size());
    }
}
