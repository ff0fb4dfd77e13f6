package dev.hornbeam.database;

import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A goal whose atoms have parameters in place of their texts and integers, so that goals that differ only in those share a plan.
 *
 * <pre>
 * can(ann, $d, read)     becomes     can($_0, $d, $_1)
 * </pre>
 */
record GoalPattern(Source goal, Map<String, Value> parameters) {
    private static final int MOST_CONSTANTS = 16;

    /** A goal that computes is left as it is, since its errors must quote it as it was written. */
    static GoalPattern of(Source goal, Map<String, Value> given) {
        List<Node.Scalar> constants = new ArrayList<>();
        Optional<Sentence.Question> question = onlyQuestion(goal);
        if (question.isEmpty()
                || !addConstants(question.get().body(), constants)
                || constants.isEmpty()
                || constants.size() > MOST_CONSTANTS
                || goal.text().contains("$_")) {
            return new GoalPattern(goal, given);
        }
        Map<String, Value> parameters = new HashMap<>(given);
        StringBuilder text = new StringBuilder();
        int copied = 0;
        for (int i = 0; i < constants.size(); i++) {
            String name = "_" + i;
            if (parameters.put(name, constants.get(i).value()) != null) {
                return new GoalPattern(goal, given);
            }
            text.append(goal.text(), copied, constants.get(i).span().start())
                    .append('$')
                    .append(name);
            copied = constants.get(i).span().end();
        }
        return new GoalPattern(
                new Source(
                        goal.name(),
                        text.append(goal.text(), copied, goal.text().length()).toString()),
                parameters);
    }

    /** Empty unless the source is one question, without errors. */
    static Optional<Sentence.Question> onlyQuestion(Source goal) {
        ParsedSource parsed = Parser.goal(goal);
        return parsed.errors().isEmpty()
                        && parsed.sentences().size() == 1
                        && parsed.sentences().get(0) instanceof Sentence.Question question
                ? Optional.of(question)
                : Optional.empty();
    }

    /** Returns false if the body computes. */
    private static boolean addConstants(Node body, List<Node.Scalar> constants) {
        if (body.functor().filter(Comparison.MATCHES.symbol()::equals).isPresent()) {
            return false;
        }
        boolean connects = body.isOperator(",") || body.isOperator(";") || body.isOperator("not");
        for (Node child : body.children()) {
            if (connects ? !addConstants(child, constants) : !child.children().isEmpty()) {
                return false;
            }
            if (body instanceof Node.Compound
                    && child instanceof Node.Scalar scalar
                    && PreparedGoal.takes(scalar.value().type())) {
                constants.add(scalar);
            }
        }
        return true;
    }
}
