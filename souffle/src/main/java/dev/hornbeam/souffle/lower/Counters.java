package dev.hornbeam.souffle.lower;

import static dev.hornbeam.language.value.MachineOperation.WRAPPING_ADD;
import static dev.hornbeam.language.value.MachineOperation.WRAPPING_MULTIPLY;
import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Gate;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.souffle.syntax.Element;
import dev.hornbeam.souffle.syntax.Operand;
import dev.hornbeam.souffle.syntax.Premise;
import dev.hornbeam.souffle.syntax.Refusals;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives each {@code autoinc()} of each solution of a rule a number, from 0 up through the whole program.
 *
 * <pre>
 * id(x, autoinc()) :- p(x).    becomes    'id numbered'(x, 0) :- p(x).    id(x, first + n) :- 'id numbered'(x, n), ….
 * </pre>
 */
final class Counters {
    private final Lowering program;

    /** The predicate that holds the first number that no rule so far has taken. */
    private @Nullable String next;

    Counters(Lowering program) {
        this.program = program;
    }

    static List<Operand> in(Element.Derivation rule) {
        return in(Stream.concat(Stream.of(rule.head()), rule.body().stream()).toList());
    }

    private static List<Operand> in(List<Premise> premises) {
        List<Operand> counters = new ArrayList<>();
        premises.forEach(premise -> premise.operands()
                .forEach(operand -> Scoping.visitAll(operand, part -> {
                    if (part instanceof Operand.Counter) {
                        counters.add(part);
                    }
                })));
        return counters;
    }

    /** The rules must come in the order of their strata. */
    void derive(Element.Derivation rule) {
        String owner = rule.head().name();
        List<Operand> counters = in(rule);
        if (rule.body().stream()
                .anyMatch(premise -> premise.isAtom() && program.isInOneStratum(premise.name(), owner))) {
            throw Refusals.of(
                    "autoinc() cannot stand in a recursive rule",
                    counters.get(0).span(),
                    "number the rows in a relation that reads this one");
        }
        Formulas at = new Formulas(rule.span());
        Node first = at.variable("_#first");
        Node number = at.variable("_#number");
        Node each = at.constant(counters.size());
        IdentityHashMap<Operand, Node> values = new IdentityHashMap<>();
        Node base = at.call(WRAPPING_ADD, first, at.call(WRAPPING_MULTIPLY, number, each));
        counters.forEach(counter -> values.put(counter, at.call(WRAPPING_ADD, base, at.constant(values.size()))));

        List<Premise> body = rule.body().stream().map(Counters::withAllNamed).toList();
        Set<String> solved = Scoping.grounded(
                body.stream().filter(premise -> in(List.of(premise)).isEmpty()).toList(), Set.of());
        Map<Boolean, List<Premise>> isEarly = body.stream().collect(Collectors.partitioningBy(premise -> {
            Set<String> names = new HashSet<>();
            premise.visit(Scoping.into(names));
            return in(List.of(premise)).isEmpty() && solved.containsAll(names);
        }));
        BodyLowering lowering = program.bodyOf(owner, List.of(rule.head()), body, values);
        List<Node> early = lowering.literals(requireNonNull(isEarly.get(true)));
        List<Node> late = lowering.literals(requireNonNull(isEarly.get(false)));
        List<Node> arguments = lowering.values(rule.head().operands(), late);

        String numbered = program.helper(owner, "numbered", solved.size() + 1, new Gate.Numbering(), rule.span());
        Function<Node, Node> solution = last -> at.atom(
                numbered,
                Stream.concat(solved.stream().map(at::variable), Stream.of(last))
                        .toList());
        program.addRule(solution.apply(at.constant(0)), early, rule.span());
        Node start = next == null ? at.compare("=", first, at.constant(0)) : at.atom(next, first);
        late.addAll(0, List.of(solution.apply(number), start));
        program.addRow(rule, arguments, late);

        next = program.helper(owner, "next number", 1, null, rule.span());
        Node taken = at.call(WRAPPING_MULTIPLY, at.aggregate(Aggregate.COUNT, number, solution.apply(number)), each);
        program.addRule(at.atom(next, at.call(WRAPPING_ADD, first, taken)), List.of(start), rule.span());
    }

    /** Rows that differ only where the rule has a wildcard are different solutions, unless the atom only asks whether there is any. */
    private static Premise withAllNamed(Premise premise) {
        return !premise.isAtom()
                        || premise.isNegated()
                        || premise.operands().stream()
                                .allMatch(
                                        operand -> Scoping.variablesOf(operand).isEmpty())
                ? premise
                : premise.map(operand -> operand.map(part -> part instanceof Operand.Unnamed
                        ? new Operand.Name("_#at" + part.span().start(), part.span())
                        : part));
    }
}
