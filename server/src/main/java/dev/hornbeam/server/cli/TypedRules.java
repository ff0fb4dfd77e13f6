package dev.hornbeam.server.cli;

import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.syntax.Sentence;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What the shell needs to know of the rules typed into it, to tell a fact from a question. */
final class TypedRules {
    private TypedRules() {}

    /** The predicate of a text that is one fact and nothing else. */
    static Optional<String> loneFactIn(ParsedSource parsed) {
        return parsed.errors().isEmpty()
                        && parsed.sentences().size() == 1
                        && parsed.sentences().get(0) instanceof Sentence.Fact fact
                ? fact.head().functor()
                : Optional.empty();
    }

    static boolean giveFactsTo(String name, List<Source> rules) {
        return sentences(rules)
                .anyMatch(sentence -> sentence instanceof Sentence.Fact fact && isAbout(name, fact.head()));
    }

    /** Whether they give the predicate rows without any fact of its own: by a rule, or an alternative, that is not recursive. */
    static boolean ground(String name, List<Source> rules) {
        return sentences(rules)
                .anyMatch(sentence -> sentence instanceof Sentence.Implication rule
                        && isAbout(name, rule.head())
                        && !needs(name, rule.body()));
    }

    private static boolean needs(String name, Node body) {
        return body.isOperator(";")
                ? body.children().stream().allMatch(branch -> needs(name, branch))
                : isAbout(name, body) || body.children().stream().anyMatch(part -> needs(name, part));
    }

    private static boolean isAbout(String name, Node atom) {
        return atom.functor().equals(Optional.of(name));
    }

    private static Stream<Sentence> sentences(List<Source> rules) {
        return rules.stream().flatMap(source -> Parser.program(source).sentences().stream());
    }
}
