package dev.hornbeam.language.syntax;

import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Gate;
import dev.hornbeam.language.value.Column;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What stands before one full stop. */
public sealed interface Sentence {
    Span span();

    record Fact(Node head, Span span) implements Sentence {}

    record Implication(Node head, Node body, Span span) implements Sentence {}

    record Question(Node body, Span span) implements Sentence {}

    record Directive(String keyword, List<Node> items, Span span) implements Sentence {}

    /**
     * A relation of a front end that has checked its types, and that says where its rows come from. It is a set.
     *
     * @param tables the names that its table may have, the likeliest first; none if it has only facts and rules
     *
     */
    record Declaration(
            String name,
            List<Column> columns,
            List<String> tables,
            @Nullable Gate gate,
            Set<Trait> traits,
            Span span) implements Sentence {}

    enum Trait {
        /** A helper, and none of the user's relations. */
        HIDDEN,
        /** It may be far larger than what is wanted of it. */
        INLINE
    }
}
