package dev.hornbeam.engine.proof;

import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A proof, or the reason that there is none, ready to be shown. The first step is the root. A step may be the child of several,
 * and in a coinductive proof also of one below it.
 */
public record Outline(boolean holds, List<Step> steps) {
    /** What a step says. The lower-case names are promised to users of the HTTP API. */
    public enum Kind {
        ROW("stored"),
        RULE("by"),
        AGGREGATE("aggregated by"),
        BEATEN("reached through values that were later beaten"),
        TEST("holds"),
        HOLDS("holds"),
        FAILS("fails"),
        ATTEMPT("tried"),
        NO_ROW("no such row is stored"),
        INSTEAD("holds instead");

        private final String words;

        Kind(String words) {
            this.words = words;
        }

        public String words() {
            return words;
        }

        public String id() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** {@code rule} is the place of the rule that the step uses, and {@code children} are positions in {@link #steps}. */
    public record Step(Kind kind, String text, @Nullable Span rule, List<Integer> children) {}

    /** Adds a step with no children yet, and returns its position. */
    int add(Kind kind, String text, @Nullable Span rule) {
        steps.add(new Step(kind, text, rule, new ArrayList<>()));
        return steps.size() - 1;
    }

    int addBelow(int parent, Kind kind, String text, @Nullable Span rule) {
        int child = add(kind, text, rule);
        steps.get(parent).children().add(child);
        return child;
    }

    /** A literal with its values filled in. */
    static String text(Literal literal, Map<Variable, Value> binding, Clause clause) {
        Literal filled = asWritten(literal)
                .substitute(variable -> binding.containsKey(variable) ? new Constant(binding.get(variable)) : variable);
        return new Printer()
                .literal(filled, new Rule(new Atom(clause.predicate(), List.of()), List.of(filled), clause.origin()));
    }

    static String text(Fact fact) {
        String sentence = new Printer()
                .fact(
                        asWritten(fact.predicate()),
                        fact.values().subList(0, asWritten(fact.predicate()).arity()));
        return sentence.substring(0, sentence.length() - 1);
    }

    /** The numbers of a table's rows are none of the user's. */
    static Literal asWritten(Literal literal) {
        return literal instanceof Atom atom
                ? new Atom(
                        asWritten(atom.predicate()),
                        atom.arguments().subList(0, asWritten(atom.predicate()).arity()))
                : literal;
    }

    private static Predicate asWritten(Predicate predicate) {
        return predicate instanceof Predicate.Stored stored && stored.isNumbered()
                ? new Predicate.Named(stored.name(), stored.arity() - 1)
                : predicate;
    }
}
