package dev.hornbeam.language.syntax;

import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.value.Value;
import java.util.List;
import java.util.Optional;

/** A syntax tree. As in Prolog, bodies, atoms and arithmetic all have this one shape. */
public sealed interface Node {
    Span span();

    default List<Node> children() {
        return List.of();
    }

    /** The number of levels below this node. */
    default int height() {
        return 0;
    }

    record Var(String name, Span span) implements Node {}

    record Parameter(String name, Span span) implements Node {}

    /** A number, a name, a quoted text, {@code true}, {@code false} or {@code null}. */
    record Scalar(Value value, Span span) implements Node {}

    /** A name with arguments in parentheses. */
    record Compound(String name, List<Node> children, int height, Span span) implements Node {}

    /** An operator, in its usual spelling, with its operands. Commas and semicolons have two or more. */
    record Operator(String symbol, List<Node> children, int height, Span span) implements Node {}

    /** A list in brackets. If it has a tail, that is its last child. */
    record Bracketed(List<Node> children, boolean hasTail, int height, Span span) implements Node {}

    /** This node over other children. */
    default Node with(List<Node> others) {
        return this instanceof Compound compound
                ? compound(compound.name(), others, span())
                : this instanceof Operator operator
                        ? operator(operator.symbol(), others, span())
                        : this instanceof Bracketed list
                                ? new Bracketed(others, list.hasTail(), heightAbove(others), span())
                                : this;
    }

    static Node compound(String name, List<Node> children, Span span) {
        return new Compound(name, children, heightAbove(children), span);
    }

    static Node operator(String symbol, List<Node> operands, Span span) {
        return new Operator(symbol, operands, heightAbove(operands), span);
    }

    /** The conjunction of any number of literals. */
    static Node all(List<Node> literals, Span span) {
        return literals.isEmpty()
                ? new Scalar(new Value.Bool(true), span)
                : literals.size() == 1 ? literals.get(0) : operator(",", literals, span);
    }

    static int heightAbove(List<Node> children) {
        int height = 0;
        for (Node child : children) {
            height = Math.max(height, child.height());
        }
        return height + 1;
    }

    /** The operands if this is the given operator, and else this node alone. */
    default List<Node> split(String symbol) {
        return isOperator(symbol) ? children() : List.of(this);
    }

    default boolean isOperator(String symbol) {
        return this instanceof Operator operator && operator.symbol().equals(symbol);
    }

    /** The name, if this can stand for a predicate: a compound, or a name alone. */
    default Optional<String> functor() {
        if (this instanceof Scalar scalar && scalar.value() instanceof Value.Text text) {
            return Optional.of(text.text());
        }
        return this instanceof Compound compound ? Optional.of(compound.name()) : Optional.empty();
    }
}
