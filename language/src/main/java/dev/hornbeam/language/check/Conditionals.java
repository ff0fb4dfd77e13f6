package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.value.Comparison;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * Tells the inputs of the test in {@code (Test -> Then ; Else)} from its outputs. The else is taken where no values of the
 * outputs pass the test.
 *
 * <pre>
 * item(X), (price(X, P) -> true ; P = 0)     X is an input, and P an output
 * </pre>
 */
final class Conditionals {
    private enum Use {
        BINDS,
        READ
    }

    private record Occurrence(Node.Var variable, Use use) {
        boolean isIn(int start, int end) {
            return variable.span().start() >= start && variable.span().start() < end;
        }
    }

    private final List<Node> sentence;

    /** The parts of a sentence; the last is its body. */
    Conditionals(List<Node> sentence) {
        this.sentence = sentence;
    }

    /** The variables that the test is the first to bind, unless the else leaves them to a later literal or to the caller. */
    Set<String> outputs(Node arrow, Node choice) {
        List<Occurrence> all = new ArrayList<>();
        addLiterals(sentence.get(sentence.size() - 1), arrow.children().get(0), all);
        sentence.subList(0, sentence.size() - 1).forEach(head -> add(head, Use.READ, all));
        Span test = arrow.children().get(0).span();
        int start = choice.span().start();
        int end = choice.span().end();
        Set<String> bound = names(all, each -> each.use != Use.READ && each.isIn(test.start(), test.end()));
        Set<String> outputs = new LinkedHashSet<>(bound);
        outputs.removeAll(names(all, each -> each.use != Use.READ && each.isIn(0, start)));
        Set<String> seenOutside = names(all, each -> !each.isIn(start, end));
        Set<String> boundByElse = names(
                all, each -> each.use != Use.READ && each.isIn(arrow.span().end(), end));
        outputs.removeIf(name -> seenOutside.contains(name) && !boundByElse.contains(name));
        if (outputs.equals(bound)
                && outputs.stream().filter(seenOutside::contains).count() > 1) {
            throw new InputException(
                    Code.UNBOUND_VARIABLE,
                    test,
                    "it is not clear which of " + String.join(", ", outputs) + " this test is given",
                    "bind those with a literal before the parentheses");
        }
        return outputs;
    }

    private static Set<String> names(List<Occurrence> all, Function<Occurrence, Boolean> wanted) {
        Set<String> names = new LinkedHashSet<>();
        all.stream().filter(wanted::apply).forEach(each -> names.add(each.variable.name()));
        names.remove("_");
        return names;
    }

    /** In the test itself, {@code =} compares. */
    private static void addLiterals(Node body, Node test, List<Occurrence> into) {
        if (body.isOperator(",") || body.isOperator(";") || body.isOperator("->")) {
            body.children().forEach(part -> addLiterals(part, test, into));
        } else if (body.isOperator("=")) {
            add(
                    body.children().get(0),
                    body.span().start() >= test.span().start()
                                    && body.span().end() <= test.span().end()
                            ? Use.READ
                            : Use.BINDS,
                    into);
            add(body.children().get(1), Use.READ, into);
        } else {
            boolean isAtom = body instanceof Node.Compound atom
                    && Arrays.stream(Comparison.values())
                            .noneMatch(each -> each.symbol().equals(atom.name()));
            body.children()
                    .forEach(argument -> add(
                            argument.isOperator(":") ? argument.children().get(1) : argument,
                            isAtom ? Use.BINDS : Use.READ,
                            into));
        }
    }

    private static void add(Node node, Use use, List<Occurrence> into) {
        if (node instanceof Node.Var variable) {
            into.add(new Occurrence(variable, use));
        }
        node.children().forEach(child -> add(child, Use.READ, into));
    }
}
