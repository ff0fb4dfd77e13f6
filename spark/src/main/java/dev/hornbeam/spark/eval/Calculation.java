package dev.hornbeam.spark.eval;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.spark.data.TaggedTexts;
import dev.hornbeam.spark.data.TaskFailure;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/**
 * A test or an assignment, by the local engine's own operations. Catalyst cannot see into it, and so cannot move a division in
 * front of the join or the test that guards it.
 *
 * @param guards later tests; an error counts only for a row that passes them
 */
record Calculation(List<Variable> columns, Literal literal, List<Literal> guards, int rule)
        implements FlatMapFunction<Row, Row> {
    @Override
    public Iterator<Row> call(Row row) {
        Map<Variable, String> cells = new LinkedHashMap<>();
        columns.forEach(variable -> cells.put(variable, row.getString(cells.size())));
        try {
            return (holds(literal, guards, cells)
                            ? List.of(RowFactory.create(cells.values().toArray()))
                            : List.<Row>of())
                    .iterator();
        } catch (HornbeamException error) {
            throw new TaskFailure(error, rule);
        }
    }

    private static boolean holds(Literal literal, List<Literal> later, Map<Variable, String> cells) {
        try {
            return holds(literal, cells);
        } catch (InputException error) {
            List<Literal> tests = BodyOrder.testsOver(cells.keySet(), later);
            for (int i = 0; i < tests.size(); i++) {
                if (!holds(tests.get(i), tests.subList(i + 1, tests.size()), cells)) {
                    return false;
                }
            }
            throw error;
        }
    }

    private static boolean holds(Literal literal, Map<Variable, String> cells) {
        if (literal instanceof Negation negation) {
            return !holds(negation.negated(), cells);
        } else if (literal instanceof Condition test) {
            return test.comparison().holds(value(test.left(), cells), value(test.right(), cells), Meter.NONE);
        }
        Assignment assignment = (Assignment) literal;
        String result = TaggedTexts.of(value(assignment.value(), cells));
        if (assignment.target() instanceof Variable target) {
            cells.putIfAbsent(target, result);
        }
        return result.equals(TaggedTexts.of(value(assignment.target(), cells)));
    }

    private static Value value(Expression expression, Map<Variable, String> cells) {
        return expression.valueUnder(variable -> TaggedTexts.value(requireNonNull(cells.get(variable))), Meter.NONE);
    }
}
