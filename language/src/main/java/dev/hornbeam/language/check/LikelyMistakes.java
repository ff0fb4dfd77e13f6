package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.value.Value;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Warns of rules that are sound, but probably do not say what was meant. */
final class LikelyMistakes {
    private LikelyMistakes() {}

    /** A bare name in both head and body, which no fact has, looks like a variable if it is a letter or the rule has none. */
    static void checkNames(Node head, Node body, Signatures signatures, Findings findings) {
        List<Node> inBody = leaves(body).toList();
        boolean hasVariables = inBody.stream().anyMatch(Node.Var.class::isInstance);
        for (Node argument : head.children()) {
            String name = argument.span().text();
            if (argument instanceof Node.Scalar scalar
                    && scalar.value().equals(Value.of(name))
                    && (!hasVariables || name.matches("[x-z][0-9]?"))
                    && inBody.stream().anyMatch(leaf -> leaf.span().text().equals(name))
                    && !signatures.isInAFact(scalar.value())) {
                findings.add(
                        Code.LOWER_CASE_VARIABLE,
                        argument.span(),
                        name + " is a text here, and not a variable",
                        "begin a variable with a capital; if the text is meant, put it in quotes");
                return;
            }
        }
    }

    /** The clauses are those of one predicate that is not acyclic. */
    static void checkTotals(List<Clause> clauses, List<List<Value>> rows, Findings findings) {
        for (Clause total : clauses) {
            Predicate predicate = total.predicate();
            if (total.aggregates().values().stream().anyMatch(each -> !each.isExtreme() && !each.hasKey())
                    && (rows.stream()
                                    .anyMatch(row -> mayShareGroup(
                                            total,
                                            row.stream()
                                                    .<Term>map(Constant::new)
                                                    .toList()))
                            || clauses.stream()
                                    .anyMatch(other -> !other.equals(total)
                                            && mayShareGroup(total, other.head().arguments())))) {
                findings.add(
                        Code.SEPARATE_TOTALS,
                        total.origin().span(),
                        "each rule or fact of " + predicate.userName()
                                + " gives a row of its own, so a group may get two",
                        "for one total over all of them, declare :- acyclic " + Printer.text(predicate.userName()) + "/"
                                + predicate.arity() + ".");
                return;
            }
        }
    }

    private static boolean mayShareGroup(Clause one, List<Term> other) {
        return IntStream.range(0, one.predicate().arity())
                .noneMatch(i -> !one.aggregates().containsKey(i)
                        && one.head().argument(i) instanceof Constant constant
                        && other.get(i) instanceof Constant different
                        && !constant.equals(different));
    }

    private static Stream<Node> leaves(Node node) {
        return node.children().isEmpty()
                ? Stream.of(node)
                : node.children().stream().flatMap(LikelyMistakes::leaves);
    }
}
