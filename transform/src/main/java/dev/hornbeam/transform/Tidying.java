package dev.hornbeam.transform;

import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.value.Comparison;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Drops what a rewrite leaves behind that cannot add an answer. */
final class Tidying {
    private Tidying() {}

    /** The rules without repeats, each as {@link #tidy(Rule)} leaves it. */
    static List<Rule> tidy(Collection<Rule> rules) {
        Set<Rule.Shape> seen = new HashSet<>();
        return rules.stream()
                .flatMap(rule -> tidy(rule).stream())
                .filter(rule -> seen.add(rule.shape()))
                .toList();
    }

    /** Empty if the head stands in the body or a test of constants fails. Tests that repeat or always hold are dropped. */
    static Optional<Rule> tidy(Rule rule) {
        List<Literal> body = new ArrayList<>();
        for (Literal literal : rule.body()) {
            if (literal instanceof Condition test
                    && test.left() instanceof Constant left
                    && test.right() instanceof Constant right
                    // A match can take long, and no budget pays for a rewrite.
                    && test.comparison() != Comparison.MATCHES) {
                if (!test.comparison().holds(left.value(), right.value(), Meter.NONE)) {
                    return Optional.empty();
                }
            } else if (literal instanceof Atom || !body.contains(literal)) {
                // A repeated atom stays: without it the rule might be a new one-literal loop.
                body.add(literal);
            }
        }
        return body.contains(rule.head()) ? Optional.empty() : Optional.of(rule.withBody(body));
    }
}
