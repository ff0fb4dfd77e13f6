package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Gives each aggregate in a body a rule of its own, grouped by the variables that the rest of the sentence shares with it.
 *
 * <pre>
 * size(T, N) :- team(T), N = count(P : crew(T, P)).
 *
 * size(T, N) :- team(T), ('size count 1'(T, V) ; not 'size count 1'(T, _), V = 0), N = V.
 * 'size count 1'(T, count(P)) :- crew(T, P).
 * </pre>
 */
final class BodyAggregates {
    /** The names of the predicates that it has made. */
    final Set<String> made = new HashSet<>();

    private final Map<String, Integer> counts = new HashMap<>();

    ParsedSource rewrite(ParsedSource source) {
        List<Sentence> sentences = new ArrayList<>();
        for (Sentence sentence : source.sentences()) {
            if (sentence instanceof Sentence.Implication rule && (hasOne(rule.head()) || hasOne(rule.body()))) {
                new Scope(rule.head(), rule.body(), Set.of(), rule.span(), sentences).addRule();
            } else if (sentence instanceof Sentence.Fact fact && hasOne(fact.head())) {
                new Scope(fact.head(), Node.all(List.of(), fact.span()), Set.of(), fact.span(), sentences).addRule();
            } else if (sentence instanceof Sentence.Question question && hasOne(question.body())) {
                Node body = new Scope(
                                Node.compound("query", List.of(), question.span()),
                                question.body(),
                                Set.of(),
                                question.span(),
                                sentences)
                        .rewrittenBody();
                sentences.add(new Sentence.Question(body, question.span()));
            } else {
                sentences.add(sentence);
            }
        }
        return new ParsedSource(source.source(), sentences, source.errors(), source.skippedNames(), source.isStored());
    }

    /** It must stand where a value does, and not where an atom does. */
    private static boolean isOne(Node node) {
        if (!(node instanceof Node.Compound call)
                || call.children().isEmpty()
                || !call.children().get(call.children().size() - 1).isOperator(":")) {
            return false;
        }
        return ClauseReader.aggregateIn(call).isPresent();
    }

    private static boolean hasOne(Node node) {
        for (Node child : node.children()) {
            if ((!isConnective(node) && isOne(child)) || hasOne(child)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isConnective(Node node) {
        return node.isOperator(",") || node.isOperator(";") || node.isOperator("->") || node.isOperator("not");
    }

    /** Adds each variable's first occurrence, outside aggregates or, with {@code all}, anywhere. */
    private static void addVariables(Node node, boolean all, Map<String, Node> into) {
        if (node instanceof Node.Var variable && !variable.name().equals("_")) {
            into.putIfAbsent(variable.name(), variable);
        }
        boolean namesColumn = node.isOperator(":")
                && !(node.children().get(1) instanceof Node.Compound
                        || node.children().get(1) instanceof Node.Operator);
        for (Node child : namesColumn ? node.children().subList(1, 2) : node.children()) {
            if (all || isConnective(node) || !isOne(child)) {
                addVariables(child, all, into);
            }
        }
    }

    /** One sentence, or the inside of one aggregate. */
    private final class Scope {
        private final Node head;
        private final Node body;
        private final Span span;
        private final List<Sentence> sentences;
        private final Map<String, Node> inHead = new HashMap<>();

        /** Those that have their values from elsewhere, so that a group may have no rows. */
        private final Set<String> given;

        Scope(Node head, Node body, Set<String> fromOutside, Span span, List<Sentence> sentences) {
            this.head = head;
            this.body = body;
            this.span = span;
            this.sentences = sentences;
            Map<String, Node> inBody = new HashMap<>();
            addVariables(head, false, inHead);
            addVariables(body, false, inBody);
            this.given = new HashSet<>(inBody.keySet());
            given.addAll(fromOutside);
        }

        void addRule() {
            List<Node> literals = new ArrayList<>(List.of(rewrittenBody()));
            Node plainHead = replaceIn(head, literals);
            sentences.add(new Sentence.Implication(plainHead, Node.all(literals, body.span()), span));
        }

        Node rewrittenBody() {
            return rewrite(body);
        }

        private Node rewrite(Node goal) {
            if (isConnective(goal)) {
                return goal.with(goal.children().stream().map(this::rewrite).toList());
            }
            List<Node> literals = new ArrayList<>();
            literals.add(replaceIn(goal, literals));
            return Node.all(literals, goal.span());
        }

        private Node replaceIn(Node node, List<Node> literals) {
            return node.with(node.children().stream()
                    .map(child -> isOne(child) ? resultOf(child, literals) : replaceIn(child, literals))
                    .toList());
        }

        private Node resultOf(Node call, List<Node> literals) {
            Aggregate aggregate = ClauseReader.aggregateIn(call).orElseThrow();
            Span place = call.span();
            Map<String, Node> group = new LinkedHashMap<>();
            addVariables(call, true, group);
            group.keySet().removeIf(name -> !given.contains(name) && !inHead.containsKey(name));
            String stem = head.functor().orElse("") + " " + aggregate.id();
            String name = stem + " " + counts.merge(stem, 1, Integer::sum);
            made.add(name);

            List<Node> values = new ArrayList<>(call.children());
            List<Node> valueAndBody = values.remove(values.size() - 1).children();
            values.add(valueAndBody.get(0));
            Set<String> fromOutside = new HashSet<>(group.keySet());
            fromOutside.retainAll(given);
            new Scope(atom(name, group, call.with(values)), valueAndBody.get(1), fromOutside, span, sentences)
                    .addRule();

            Node result = new Node.Var("_" + aggregate.id() + " " + made.size(), place);
            Node found = atom(name, group, result);
            Node zero = Node.all(
                    List.of(
                            Node.operator("not", List.of(atom(name, group, new Node.Var("_", place))), place),
                            Node.operator("=", List.of(result, new Node.Scalar(Value.of(0), place)), place)),
                    place);
            boolean mayBeEmpty = aggregate.startsAtZero() && !group.isEmpty() && given.containsAll(group.keySet());
            literals.add(mayBeEmpty ? Node.operator(";", List.of(found, zero), place) : found);
            return result;
        }

        private static Node atom(String name, Map<String, Node> group, Node last) {
            return Node.compound(
                    name,
                    Stream.concat(group.values().stream(), Stream.of(last)).toList(),
                    last.span());
        }
    }
}
