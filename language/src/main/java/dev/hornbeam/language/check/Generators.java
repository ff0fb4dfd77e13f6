package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Comparison;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** The built-in predicates that give many values. They are rules like any others, so every evaluator has them. */
public final class Generators {
    static final String BETWEEN = "between";

    /** From 0 to its first argument. Its name is one that no other dialect can take. */
    public static final String COUNT_TO = "count to";

    /** Doubling counts to a million in twenty rounds. */
    private static final String COUNTING = """
            'count to'(Last, 0) :- Last >= 0.
            'count to'(Last, N) :- 'count to'(Last, M), (N = 2 * M + 1 ; N = 2 * M + 2), N <= Last.
            """;

    private static final Map<String, String> RULES =
            new TreeMap<>(Map.of(COUNT_TO, "% The others need it too.\n", BETWEEN, """
            between(Low, High, N) :-
                First = integer(ceil(Low)), 'count to'(integer(floor(High)) - First, Step), N = First + Step.
            """, "split", """
            split(Text, Separator, Piece) :-
                Cuts = (length(Text) - length(replace(Text, Separator, ''))) / greatest(length(Separator), 1),
                'count to'(Cuts, Before), Piece = split_part(Text, Separator, Before + 1).
            """));

    private Generators() {}

    /** The name by which a user knows the predicate. */
    public static String callerOf(Predicate predicate) {
        return predicate.userName().equals(COUNT_TO) ? "between or split" : predicate.userName();
    }

    static List<Sentence> calledIn(List<ParsedSource> sources, Function<String, Boolean> isTaken) {
        StringBuilder text = new StringBuilder();
        RULES.forEach((name, rules) -> {
            if (!isTaken.apply(name)
                    && sources.stream()
                            .flatMap(source -> source.sentences().stream())
                            .anyMatch(sentence -> calls(sentence, name))) {
                text.append(rules);
            }
        });
        return text.isEmpty()
                ? List.of()
                : Parser.program(new Source("<built in>", text + COUNTING)).sentences();
    }

    /** With its number known, between need not count: it is two comparisons, and a test for a whole number. */
    static List<Literal> asTests(Atom between) {
        Term number = between.argument(2);
        return List.of(
                new Condition(Comparison.AT_MOST, between.argument(0), number),
                new Condition(Comparison.AT_MOST, number, between.argument(1)),
                new Condition(Comparison.AT_LEAST, new Call(Builtin.FLOOR, List.of(number)), number));
    }

    private static boolean calls(Sentence sentence, String name) {
        return sentence instanceof Sentence.Implication rule
                ? calls(rule.body(), name)
                : sentence instanceof Sentence.Question question && calls(question.body(), name);
    }

    private static boolean calls(Node body, String name) {
        return body instanceof Node.Compound atom
                ? atom.name().equals(name)
                : body.children().stream().anyMatch(part -> calls(part, name));
    }
}
