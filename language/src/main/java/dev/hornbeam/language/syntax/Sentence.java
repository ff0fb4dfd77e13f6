package dev.hornbeam.language.syntax;

import dev.hornbeam.language.diagnostic.Span;
import java.util.List;

/** What stands before one full stop. */
public sealed interface Sentence {
    Span span();

    record Fact(Node head, Span span) implements Sentence {}

    record Implication(Node head, Node body, Span span) implements Sentence {}

    record Question(Node body, Span span) implements Sentence {}

    record Directive(String keyword, List<Node> items, Span span) implements Sentence {}
}
