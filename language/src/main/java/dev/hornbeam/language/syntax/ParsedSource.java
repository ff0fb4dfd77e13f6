package dev.hornbeam.language.syntax;

import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.Source;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The sentences of a source that could be read, and the errors in the others.
 *
 * @param skippedNames the names in the sentences that could not be read, so that one error does not cause more
 */
public record ParsedSource(Source source, List<Sentence> sentences, List<Diagnostic> errors, Set<String> skippedNames) {
    /** The names of the predicates that its facts, rules and queries use, and some other words. */
    public Set<String> names() {
        Set<String> names = new HashSet<>(skippedNames);
        Deque<Node> unvisited = new ArrayDeque<>();
        for (Sentence sentence : sentences) {
            if (sentence instanceof Sentence.Fact fact) {
                fact.head().functor().ifPresent(names::add);
            } else if (sentence instanceof Sentence.Implication rule) {
                unvisited.addAll(List.of(rule.head(), rule.body()));
            } else if (sentence instanceof Sentence.Question question) {
                unvisited.add(question.body());
            }
        }
        while (!unvisited.isEmpty()) {
            unvisited.element().functor().ifPresent(names::add);
            unvisited.addAll(unvisited.remove().children());
        }
        return names;
    }

    public ParsedSource withoutQuestions() {
        List<Sentence> kept = sentences.stream()
                .filter(sentence -> !(sentence instanceof Sentence.Question))
                .toList();
        return new ParsedSource(source, kept, errors, skippedNames);
    }
}
