package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.value.Comparison;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells the inputs of the test in {@code (Test -> Then ; Else)} from its outputs. The else is taken where no values of the
 * outputs pass the test.
 *
 * <pre>
 * item(X), (price(X, P) -> true ; P = 0)     X is an input, and P an output
 * </pre>
 */
final class Conditionals {
    /** What binds a variable. */
    private enum Binder {
        ATOM,
        EQUATION
    }

    /** What the rest of the sentence does with the variables of one if-then-else. */
    private static final class Context {
        final Set<String> boundBefore = new HashSet<>();

        /** By some alternatives of an earlier disjunction, if not by all. */
        final Set<String> perhapsBoundBefore = new HashSet<>();

        final Set<String> seenOutside = new HashSet<>();
    }

    private final Set<String> inHead;
    private final Node body;
    private final Findings findings;

    /** A query has no head. */
    Conditionals(@Nullable Node head, Node body, Findings findings) {
        this.inHead = head == null ? Set.of() : variables(head);
        this.body = body;
        this.findings = findings;
    }

    /**
     * The variables that the test is the first to bind, unless the else leaves them to a later literal or to the caller.
     * {@code position} is that of the test's arrow among the alternatives of {@code choice}.
     */
    Set<String> outputs(Node choice, int position) {
        List<Node> rest =
                choice.children().subList(position + 1, choice.children().size());
        Node test = choice.children().get(position).children().get(0);
        boolean thenIsTrue = choice.children().get(position).children().get(1) instanceof Node.Scalar;
        Context context = new Context();
        context.seenOutside.addAll(inHead);
        descend(body, choice, context);

        Map<String, Binder> byTest = boundByTest(test, context.boundBefore, false);
        Map<String, Binder> byElse = rest.isEmpty() ? Map.of() : boundByAlternatives(rest, context.boundBefore, true);
        Set<String> outputs = new LinkedHashSet<>(byTest.keySet());
        outputs.removeIf(name -> context.seenOutside.contains(name) && !byElse.containsKey(name));
        for (String name : outputs) {
            if (context.perhapsBoundBefore.contains(name)) {
                throw new InputException(
                        Code.UNBOUND_VARIABLE,
                        test.span(),
                        "this test is given " + name + " by only some of the alternatives before it",
                        "bind " + name + " in each of them, or give it another name here");
            }
        }
        Set<String> doubtful = new LinkedHashSet<>(outputs);
        doubtful.removeIf(name -> {
            Set<String> linked = linkedTo(name, test);
            boolean byEquation = byTest.get(name) == Binder.EQUATION;
            // The test works it out: by an atom from what it is given, or by an equation from what its atoms find.
            boolean isWorkedOut = byEquation ? !Collections.disjoint(linked, outputs) : !outputs.containsAll(linked);
            // As in (Role = admin, active(U) -> May = all ; …), where the then gives the result.
            boolean looksCompared = byEquation && linked.isEmpty() && !thenIsTrue;
            return !context.seenOutside.contains(name)
                    || isWorkedOut
                    || (byElse.get(name) != Binder.ATOM && !looksCompared);
        });
        doubtful.stream().filter(name -> byTest.get(name) == Binder.EQUATION).forEach(outputs::remove);

        if (outputs.containsAll(variables(test))
                && outputs.stream().filter(context.seenOutside::contains).count() > 1) {
            throw new InputException(
                    Code.UNBOUND_VARIABLE,
                    test.span(),
                    "it is not clear which of " + String.join(", ", outputs) + " this test is given",
                    "bind those with a literal before the parentheses");
        }
        doubtful.addAll(copiedBackwards(rest, List.copyOf(byTest.keySet()), outputs));
        doubtful.stream()
                .filter(name -> inHead.contains(name) || !outputs.contains(name))
                .findFirst()
                .ifPresent(name -> warn(name, outputs.contains(name), test));
        return outputs;
    }

    /** The outputs that the else copies from an input which the test names later: a key usually comes before its value. */
    private static List<String> copiedBackwards(List<Node> rest, List<String> inTest, Set<String> outputs) {
        return rest.stream()
                .flatMap(Conditionals::literals)
                .filter(literal -> literal.isOperator("="))
                .map(equation ->
                        newVariables(equation.children().stream(), Set.of()).toList())
                .filter(sides -> sides.size() == 2
                        && outputs.contains(sides.get(0))
                        && !outputs.contains(sides.get(1))
                        && inTest.indexOf(sides.get(0)) < inTest.indexOf(sides.get(1)))
                .map(sides -> sides.get(0))
                .toList();
    }

    private void warn(String name, boolean isOutput, Node test) {
        findings.add(
                Code.UNCLEAR_TEST,
                test.span(),
                isOutput
                        ? "this test binds " + name + ", so the else is taken only if no " + name + " at all passes it"
                        : "this test compares " + name + ", so the else is taken for each other " + name,
                "to test each " + name
                        + ", bind it before the parentheses, or keep it off the left of the else's =; to choose its value, set it in the then");
    }

    /** The other variables that the literals of the test connect with this one. */
    private static Set<String> linkedTo(String name, Node test) {
        List<Set<String>> literals = literals(test).map(Conditionals::variables).toList();
        Set<String> linked = new HashSet<>(Set.of(name));
        for (int before = 0; before != linked.size(); ) {
            before = linked.size();
            literals.stream()
                    .filter(literal -> !Collections.disjoint(literal, linked))
                    .forEach(linked::addAll);
        }
        linked.remove(name);
        return linked;
    }

    /** Goes down from {@code node} to {@code choice}, and notes the literals that hold together with it. */
    private static void descend(Node node, Node choice, Context context) {
        Node inner = node.children().stream()
                .filter(child -> contains(child, choice))
                .findFirst()
                .orElse(null);
        if (inner == null) {
            return;
        }
        for (Node sibling : node.isOperator(",") || node.isOperator("->") ? node.children() : List.<Node>of()) {
            if (sibling.span().start() < inner.span().start()) {
                context.perhapsBoundBefore.addAll(
                        bound(sibling, context.boundBefore, false).keySet());
                context.boundBefore.addAll(
                        bound(sibling, context.boundBefore, true).keySet());
            }
            if (!contains(sibling, choice)) {
                context.seenOutside.addAll(variables(sibling));
            }
        }
        descend(inner, choice, context);
    }

    @SuppressWarnings("ReferenceEquality") // One place in the tree is meant.
    private static boolean contains(Node node, Node part) {
        return node == part || node.children().stream().anyMatch(child -> contains(child, part));
    }

    /** The variables beyond those {@code known} that a body binds: {@code always}, or else in at least one alternative. */
    private static Map<String, Binder> bound(Node body, Set<String> known, boolean always) {
        Map<String, Binder> bound = new LinkedHashMap<>();
        if (body.isOperator(";")) {
            return boundByAlternatives(body.children(), known, always);
        } else if (body.isOperator(",") || body.isOperator("->")) {
            Set<String> soFar = new HashSet<>(known);
            for (Node part : body.children()) {
                boolean isTest =
                        body.isOperator("->") && part.equals(body.children().get(0));
                bound.putAll(isTest ? boundByTest(part, soFar, always) : bound(part, soFar, always));
                soFar.addAll(bound.keySet());
            }
        } else if (body.isOperator("=")) {
            newVariables(body.children().stream(), known).limit(1).forEach(name -> bound.put(name, Binder.EQUATION));
        } else if (body instanceof Node.Compound atom
                && Arrays.stream(Comparison.values())
                        .noneMatch(each -> each.symbol().equals(atom.name()))) {
            newVariables(
                            atom.children().stream()
                                    .map(argument -> argument.isOperator(":")
                                            ? argument.children().get(1)
                                            : argument),
                            known)
                    .forEach(name -> bound.put(name, Binder.ATOM));
        }
        return bound;
    }

    /** A test that could not fail if its equations bound their variables, such as {@code X = 0}, compares them. */
    private static Map<String, Binder> boundByTest(Node test, Set<String> known, boolean always) {
        boolean onlyEquations = literals(test).allMatch(literal -> literal.isOperator("="));
        return onlyEquations && cannotFail(test, new HashSet<>(known)) ? Map.of() : bound(test, known, always);
    }

    private static boolean cannotFail(Node equations, Set<String> known) {
        if (equations.isOperator("=")) {
            return known.addAll(bound(equations, known, true).keySet());
        }
        return equations.isOperator(";")
                ? equations.children().stream().anyMatch(part -> cannotFail(part, new HashSet<>(known)))
                : equations.children().stream().allMatch(part -> cannotFail(part, known));
    }

    private static Map<String, Binder> boundByAlternatives(List<Node> alternatives, Set<String> known, boolean always) {
        Map<String, Binder> bound = new LinkedHashMap<>(bound(alternatives.get(0), known, always));
        for (Node alternative : alternatives.subList(1, alternatives.size())) {
            Map<String, Binder> own = bound(alternative, known, always);
            bound.putAll(always ? Map.of() : own);
            bound.keySet().removeIf(name -> always && !own.containsKey(name));
            own.forEach((name, binder) ->
                    bound.computeIfPresent(name, (unused, other) -> binder == other ? binder : Binder.EQUATION));
        }
        return bound;
    }

    private static Stream<String> newVariables(Stream<Node> terms, Set<String> known) {
        return terms.flatMap(term -> term instanceof Node.Var ? variables(term).stream() : Stream.empty())
                .filter(name -> !known.contains(name));
    }

    private static Stream<Node> literals(Node body) {
        return body.isOperator(",") || body.isOperator(";") || body.isOperator("->")
                ? body.children().stream().flatMap(Conditionals::literals)
                : Stream.of(body);
    }

    private static Set<String> variables(Node node) {
        Set<String> names = new LinkedHashSet<>();
        if (node instanceof Node.Var variable && !variable.name().equals("_")) {
            names.add(variable.name());
        }
        node.children().forEach(child -> names.addAll(variables(child)));
        return names;
    }
}
