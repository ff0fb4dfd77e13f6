package dev.hornbeam.souffle.syntax;

import dev.hornbeam.language.diagnostic.Span;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** A literal of a body, or a head. */
public record Premise(Kind kind, String name, List<Operand> operands, boolean isNegated, Span span) {
    /** A constraint's name is a comparison, {@code match} or {@code contains}. */
    public enum Kind {
        ATOM,
        CONSTRAINT
    }

    private static final Map<String, String> OPPOSITES =
            Map.of("=", "!=", "!=", "=", "<", ">=", ">=", "<", ">", "<=", "<=", ">");

    public static Premise atom(String relation, List<Operand> operands, Span span) {
        return new Premise(Kind.ATOM, relation, operands, false, span);
    }

    public static Premise constraint(String name, Operand left, Operand right, Span span) {
        return new Premise(Kind.CONSTRAINT, name, List.of(left, right), false, span);
    }

    public boolean isAtom() {
        return kind == Kind.ATOM;
    }

    public boolean isEquation() {
        return !isAtom() && name.equals("=");
    }

    public Premise negated() {
        String opposite = isAtom() ? null : OPPOSITES.get(name);
        return opposite != null ? named(opposite) : new Premise(kind, name, operands, !isNegated, span);
    }

    public Premise named(String other) {
        return new Premise(kind, other, operands, isNegated, span);
    }

    public Premise map(UnaryOperator<Operand> change) {
        return new Premise(kind, name, operands.stream().map(change).toList(), isNegated, span);
    }

    /** Visits each operand and its parts. It does not go into aggregates. */
    public void visit(Consumer<Operand> visitor) {
        operands.forEach(operand -> operand.visit(visitor));
    }
}
