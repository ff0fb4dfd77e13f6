package dev.hornbeam.language.syntax;

import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.Source;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The sentences of a source that could be read, and the errors in the others.
 *
 * @param skippedNames the names in the sentences that could not be read, so that one error does not cause more
 * @param isStored whether it is a rule set of a database, and so is not what the user is writing now
 */
public record ParsedSource(
        Source source, List<Sentence> sentences, List<Diagnostic> errors, Set<String> skippedNames, boolean isStored) {
    public ParsedSource(Source source, List<Sentence> sentences, List<Diagnostic> errors, Set<String> skippedNames) {
        this(source, sentences, errors, skippedNames, false);
    }

    public ParsedSource asStored() {
        return new ParsedSource(source, withoutQuestions().sentences, errors, skippedNames, true);
    }
    /** The names of the predicates that its facts, rules and queries use, and some other words. */
    public Set<String> names() {
        Set<String> names = new HashSet<>(skippedNames);
        nodes().forEach(node -> node.functor().ifPresent(names::add));
        return names;
    }

    /** All parts of its rules and queries, and its facts without their arguments. */
    public Stream<Node> nodes() {
        List<Node> nodes = new ArrayList<>();
        Deque<Node> unvisited = new ArrayDeque<>();
        for (Sentence sentence : sentences) {
            if (sentence instanceof Sentence.Fact fact) {
                nodes.add(fact.head());
            } else if (sentence instanceof Sentence.Implication rule) {
                unvisited.addAll(List.of(rule.head(), rule.body()));
            } else if (sentence instanceof Sentence.Question question) {
                unvisited.add(question.body());
            }
        }
        while (!unvisited.isEmpty()) {
            nodes.add(unvisited.element());
            unvisited.addAll(unvisited.remove().children());
        }
        return nodes.stream();
    }

    public ParsedSource withoutQuestions() {
        List<Sentence> kept = sentences.stream()
                .filter(sentence -> !(sentence instanceof Sentence.Question))
                .toList();
        return new ParsedSource(source, kept, errors, skippedNames);
    }
}
