package dev.hornbeam.souffle.syntax;

import dev.hornbeam.language.diagnostic.Span;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** An argument of an atom, a constraint or a functor. */
public sealed interface Operand {
    Span span();

    /** Without those inside an aggregate. */
    default List<Operand> arguments() {
        return List.of();
    }

    default Operand with(List<Operand> others) {
        return this;
    }

    /** Replaces each part, from the leaves up. It does not go into aggregates. */
    default Operand map(UnaryOperator<Operand> change) {
        return change.apply(
                arguments().isEmpty()
                        ? this
                        : with(arguments().stream()
                                .map(argument -> argument.map(change))
                                .toList()));
    }

    /** Visits itself and each part. It does not go into aggregates. */
    default void visit(Consumer<Operand> visitor) {
        visitor.accept(this);
        arguments().forEach(argument -> argument.visit(visitor));
    }

    record Name(String name, Span span) implements Operand {}

    record Unnamed(Span span) implements Operand {}

    record Symbol(String text, Span span) implements Operand {}

    /** As it is written, with its sign, since its value depends on its type. */
    record Numeral(String digits, Span span) implements Operand {}

    record Nil(Span span) implements Operand {}

    record Counter(Span span) implements Operand {}

    record Fields(List<Operand> arguments, Span span) implements Operand {
        @Override
        public Operand with(List<Operand> others) {
            return new Fields(others, span);
        }
    }

    /** A value of an algebraic data type. */
    record Branch(String name, List<Operand> arguments, Span span) implements Operand {
        @Override
        public Operand with(List<Operand> others) {
            return new Branch(name, others, span);
        }
    }

    /** An operator or a function. One that is written in C has its @. */
    record Functor(String name, List<Operand> arguments, Span span) implements Operand {
        @Override
        public Operand with(List<Operand> others) {
            return new Functor(name, others, span);
        }
    }

    record Cast(Operand value, String type, Span span) implements Operand {
        @Override
        public List<Operand> arguments() {
            return List.of(value);
        }

        @Override
        public Operand with(List<Operand> others) {
            return new Cast(others.get(0), type, span);
        }
    }

    /** The target of a count is 1. */
    record Aggregator(String name, Operand target, List<Premise> body, Span span) implements Operand {
        /** Changes each operand that stands directly in its target and its body. */
        public Aggregator mapInside(UnaryOperator<Operand> change) {
            return new Aggregator(
                    name,
                    change.apply(target),
                    body.stream().map(premise -> premise.map(change)).toList(),
                    span);
        }
    }
}
