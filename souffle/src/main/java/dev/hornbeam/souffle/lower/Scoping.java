package dev.hornbeam.souffle.lower;

import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.souffle.syntax.Operand;
import dev.hornbeam.souffle.syntax.Premise;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Settles which variables of an aggregate are its own, and gives those names that nothing else has. A witness, which only a min or max
 * binds, is found by solving that body once more.
 *
 * <pre>
 * m = min p : price(x, p)    becomes    r = min p1 : price(x1, p1), price(x, p2), p2 = r, m = r
 * </pre>
 */
final class Scoping {
    private static final int BYTES_PER_PREMISE = 256;

    private final Meter meter;
    private int copies;

    Scoping(Meter meter) {
        this.meter = meter;
    }

    /** A conjunction, with the operands that are computed from its solutions. */
    record Block(List<Operand> results, List<Premise> body) {}

    /** {@code given} have their values from outside. */
    Block apply(Block block, Set<String> given) {
        return apply(block, given, given);
    }

    private Block apply(Block block, Set<String> outer, Set<String> given) {
        meter.spend(block.body().size());
        meter.charge((long) BYTES_PER_PREMISE * block.body().size());
        Set<String> visible = new HashSet<>(outer);
        block.results().forEach(result -> result.visit(into(visible)));
        block.body().forEach(premise -> premise.visit(into(visible)));
        Set<String> grounded = grounded(block.body(), given);
        List<Premise> witnessing = new ArrayList<>();
        UnaryOperator<Operand> scoped = operand -> operand.map(part -> part instanceof Operand.Aggregator aggregator
                ? scope(aggregator, visible, grounded, witnessing)
                : part);
        List<Operand> results = block.results().stream().map(scoped).toList();
        List<Premise> body = new ArrayList<>();
        block.body().forEach(premise -> body.add(premise.map(scoped)));
        body.addAll(witnessing);
        return new Block(results, body);
    }

    private Operand scope(
            Operand.Aggregator aggregator, Set<String> visible, Set<String> grounded, List<Premise> witnessing) {
        Set<String> inside = grounded(aggregator.body(), Set.of());
        Set<String> own = variablesOf(aggregator);
        own.removeAll(visible);
        variablesOf(aggregator.target()).stream()
                .filter(name -> inside.contains(name) && grounded.contains(name))
                .forEach(own::add);
        Set<String> witnesses = new HashSet<>(
                aggregator.name().equals("min") || aggregator.name().equals("max")
                        ? grounded(aggregator.body(), grounded)
                        : Set.of());
        witnesses.removeAll(own);
        witnesses.removeAll(grounded);

        Set<String> hidden = new HashSet<>(own);
        hidden.addAll(witnesses);
        Block inner = inside(renamed(aggregator, hidden), visible, grounded);
        Operand result =
                new Operand.Aggregator(aggregator.name(), inner.results().get(0), inner.body(), aggregator.span());
        if (witnesses.isEmpty()) {
            return result;
        }
        Operand best = new Operand.Name("best#" + ++copies, aggregator.span());
        Block again = inside(renamed(aggregator, own), visible, grounded);
        witnessing.add(Premise.constraint("=", best, result, aggregator.span()));
        witnessing.addAll(again.body());
        witnessing.add(Premise.constraint("=", again.results().get(0), best, aggregator.span()));
        return best;
    }

    private Block inside(Operand.Aggregator aggregator, Set<String> visible, Set<String> grounded) {
        return apply(new Block(List.of(aggregator.target()), aggregator.body()), visible, grounded);
    }

    private Operand.Aggregator renamed(Operand.Aggregator aggregator, Set<String> names) {
        return (Operand.Aggregator) rename(aggregator, names, "#" + ++copies);
    }

    /** Each part comes out as a new object, since the copies of a body are given sorts apart. */
    private static Operand rename(Operand operand, Set<String> names, String suffix) {
        return operand.map(part -> part instanceof Operand.Aggregator inner
                ? inner.mapInside(each -> rename(each, names, suffix))
                : part instanceof Operand.Name variable && names.contains(variable.name())
                        ? new Operand.Name(variable.name() + suffix, part.span())
                        : part);
    }

    /** With those inside its aggregates. */
    static Set<String> variablesOf(Operand operand) {
        Set<String> names = new LinkedHashSet<>();
        visitAll(operand, into(names));
        return names;
    }

    /** Visits the parts of aggregates too. */
    static void visitAll(Operand operand, Consumer<Operand> visitor) {
        operand.visit(part -> {
            visitor.accept(part);
            if (part instanceof Operand.Aggregator aggregator) {
                visitAll(aggregator.target(), visitor);
                aggregator.body().forEach(premise -> premise.operands().forEach(each -> visitAll(each, visitor)));
            }
        });
    }

    static Consumer<Operand> into(Set<String> names) {
        return part -> {
            if (part instanceof Operand.Name variable) {
                names.add(variable.name());
            }
        };
    }

    /** The variables that a conjunction gives values to. */
    static Set<String> grounded(List<Premise> body, Set<String> given) {
        Set<String> grounded = new LinkedHashSet<>(given);
        for (int before = -1; before != grounded.size(); ) {
            before = grounded.size();
            for (Premise premise : body) {
                if (premise.isAtom() && !premise.isNegated()) {
                    premise.operands().forEach(operand -> match(operand, grounded));
                }
                for (int side = 0; premise.isEquation() && side < 2; side++) {
                    if (isKnown(premise.operands().get(side), grounded)) {
                        match(premise.operands().get(1 - side), grounded);
                    }
                }
            }
        }
        return grounded;
    }

    /** Whether it has a value once those variables have. */
    static boolean isKnown(Operand operand, Set<String> grounded) {
        return operand instanceof Operand.Name variable
                ? grounded.contains(variable.name())
                : !(operand instanceof Operand.Unnamed)
                        && operand.arguments().stream().allMatch(argument -> isKnown(argument, grounded));
    }

    private static void match(Operand pattern, Set<String> grounded) {
        into(grounded).accept(pattern);
        if (!(pattern instanceof Operand.Functor)) {
            pattern.arguments().forEach(argument -> match(argument, grounded));
        }
    }
}
