package dev.hornbeam.souffle.lower;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.check.Generators;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.language.value.MachineOperation;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.souffle.lower.Sort.Kind;
import dev.hornbeam.souffle.syntax.Operand;
import dev.hornbeam.souffle.syntax.Premise;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Turns the operands and premises of one rule into those of the checker. */
final class BodyLowering {

    private final Lowering program;
    private final SortInference sorts;
    private final String owner;

    /** The value of each counter. */
    private final IdentityHashMap<Operand, Node> counters;

    private int variables;

    /** {@code owner} is the relation whose rule it is. */
    BodyLowering(Lowering program, SortInference sorts, String owner, IdentityHashMap<Operand, Node> counters) {
        this.program = program;
        this.sorts = sorts;
        this.owner = owner;
        this.counters = counters;
    }

    List<Node> literals(List<Premise> body) {
        List<Node> literals = new ArrayList<>();
        for (Premise premise : body) {
            literals.add(premise.isAtom() ? atom(premise, literals) : constraint(premise, body, literals));
        }
        return literals;
    }

    /** {@code literals} gets whatever else must hold for them to have their values. */
    List<Node> values(List<Operand> operands, List<Node> literals) {
        return operands.stream().map(operand -> value(operand, literals)).toList();
    }

    /** An offset from a variable is undone as well, so that a join can start from this atom too. */
    private Node matched(Operand operand, List<Node> literals) {
        Node value = value(operand, literals);
        if (operand instanceof Operand.Functor sum
                && (sum.name().equals("+") || sum.name().equals("-"))
                && sorts.kindOf(sum) == Kind.NUMBER
                && sum.arguments().get(0) instanceof Operand.Name variable
                && sum.arguments().get(1) instanceof Operand.Numeral) {
            Formulas at = new Formulas(sum.span());
            Node result = named(value, literals);
            literals.add(at.compare(
                    "=",
                    at.variable(variable.name()),
                    at.functor(
                            sum.name().equals("+") ? "-" : "+",
                            Kind.NUMBER,
                            List.of(result, value.children().get(1)))));
            return result;
        }
        return value;
    }

    private Node atom(Premise atom, List<Node> literals) {
        Formulas at = new Formulas(atom.span());
        boolean isEquivalence = program.heading(atom.name()).isEquivalence();
        List<Node> arguments = new ArrayList<>();
        for (Operand operand : atom.operands()) {
            Node value = atom.isNegated() ? value(operand, literals) : matched(operand, literals);
            // Worked out beforehand, so that what is negated is a plain look-up.
            arguments.add(
                    atom.isNegated() && !value.children().isEmpty() && !hasUnnamed(operand)
                            ? named(value, literals)
                            : value);
        }
        if (!isEquivalence) {
            Node call = program.read(atom.name(), owner, arguments, at);
            return atom.isNegated() ? at.not(call) : call;
        }
        String classes = program.classesOf(atom.name(), owner);
        Node leader = fresh(at);
        Node left = at.atom(classes, arguments.get(0), leader);
        Node right = at.atom(classes, arguments.get(1), leader);
        if (!atom.isNegated()) {
            return at.all(left, right);
        }
        int named = atom.operands().get(0) instanceof Operand.Unnamed ? 1 : 0;
        Node noMember = at.not(at.atom(classes, arguments.get(named), at.variable("_")));
        return named == 1 || atom.operands().get(1) instanceof Operand.Unnamed
                ? noMember
                : atom.operands().stream().anyMatch(BodyLowering::hasUnnamed)
                        ? at.not(at.all(left, right))
                        : at.either(List.of(noMember, at.all(left, at.not(right))));
    }

    private static boolean hasUnnamed(Operand operand) {
        return operand instanceof Operand.Unnamed
                || operand.arguments().stream().anyMatch(BodyLowering::hasUnnamed);
    }

    private Node constraint(Premise constraint, List<Premise> body, List<Node> literals) {
        Formulas at = new Formulas(constraint.span());
        List<Operand> ordinals = constraint.operands().stream()
                .flatMap(side -> side instanceof Operand.Functor functor
                                && functor.name().equals("ord")
                        ? functor.arguments().stream()
                        : Stream.empty())
                .toList();
        // Equal ordinals are those of equal symbols, which a join can look up.
        boolean sameSymbols = constraint.isEquation()
                && ordinals.size() == 2
                && ordinals.stream().allMatch(symbol -> sorts.kindOf(symbol) == Kind.SYMBOL);
        List<Node> sides = values(sameSymbols ? ordinals : constraint.operands(), literals);
        String name = constraint.name();
        if (name.equals("match")) {
            return at.compare(
                    "=",
                    at.call(MachineOperation.WHOLE_MATCH, sides.get(1), sides.get(0)),
                    at.constant(constraint.isNegated() ? 0 : 1));
        } else if (name.equals("contains")) {
            Node test = at.atom(Comparison.CONTAINS.symbol(), sides.get(1), sides.get(0));
            return constraint.isNegated() ? at.not(test) : test;
        } else if (sorts.kindOf(constraint.operands().get(0)) == Kind.FLOAT && !binds(constraint, body)) {
            return at.compareFloats(name, sides.get(0), sides.get(1));
        } else if (name.equals("!=") && constraint.operands().stream().anyMatch(BodyLowering::hasUnnamed)) {
            return at.not(at.compare("=", sides.get(0), sides.get(1)));
        }
        return at.compare(name, sides.get(0), sides.get(1));
    }

    /** Whether it is an equation that makes two variables one, or that a variable may need for its value. */
    private static boolean binds(Premise constraint, List<Premise> body) {
        Set<String> matched =
                Scoping.grounded(body.stream().filter(Premise::isAtom).toList(), Set.of());
        return constraint.isEquation()
                && (constraint.operands().stream().allMatch(Operand.Name.class::isInstance)
                        || constraint.operands().stream()
                                .anyMatch(
                                        side -> !(side instanceof Operand.Functor) && !Scoping.isKnown(side, matched)));
    }

    private Node value(Operand operand, List<Node> literals) {
        Span place = operand.span();
        Formulas at = new Formulas(place);
        if (operand instanceof Operand.Name variable) {
            return at.variable(variable.name());
        } else if (operand instanceof Operand.Symbol symbol) {
            return new Node.Scalar(Value.of(symbol.text()), place);
        } else if (operand instanceof Operand.Numeral numeral) {
            return new Node.Scalar(requireNonNull(Numerals.valueOf(numeral, sorts.kindOf(numeral))), place);
        } else if (operand instanceof Operand.Nil) {
            return new Node.Scalar(Sort.NIL, place);
        } else if (operand instanceof Operand.Counter) {
            return requireNonNull(counters.get(operand));
        } else if (operand instanceof Operand.Aggregator aggregator) {
            return aggregate(aggregator, at, literals);
        }
        List<Node> arguments = new ArrayList<>(values(operand.arguments(), literals));
        if (operand instanceof Operand.Cast cast) {
            Kind from = sorts.kindOf(cast.value());
            Kind to = sorts.kindOf(cast);
            return from == to ? arguments.get(0) : at.ofBits(ordinal(cast.value(), arguments.get(0), literals), to);
        } else if (operand instanceof Operand.Functor functor) {
            return functor(functor, arguments, at, literals);
        } else if (operand instanceof Operand.Branch branch) {
            arguments.add(0, new Node.Scalar(Value.of(branch.name()), place));
        }
        return operand instanceof Operand.Unnamed
                ? at.variable("_")
                : arguments.isEmpty()
                        ? new Node.Scalar(Sort.EMPTY, place)
                        : new Node.Bracketed(arguments, false, Node.heightAbove(arguments), place);
    }

    private Node functor(Operand.Functor functor, List<Node> arguments, Formulas at, List<Node> literals) {
        if (functor.name().startsWith("@")) {
            program.refuse(functor);
            // The program will not run, but the rest of the rule is still checked, with the result as bound as the
            // arguments are.
            return at.atom(
                    MachineOperation.FINGERPRINT.symbol(),
                    new Node.Bracketed(arguments, false, Node.heightAbove(arguments), functor.span()));
        }
        Kind kind = sorts.kindOf(functor.arguments().get(0));
        return switch (functor.name()) {
            case "ord" -> ordinal(functor.arguments().get(0), arguments.get(0), literals);
            case "range" ->
                range(
                        arguments.stream()
                                .map(argument -> named(argument, literals))
                                .toList(),
                        kind,
                        at,
                        literals);
            default -> at.functor(functor.name(), kind, arguments);
        };
    }

    /** The branches of a type in which none has a field are numbered in the order of their names. */
    private Node ordinal(Operand operand, Node value, List<Node> literals) {
        Formulas at = new Formulas(operand.span());
        Sort sort = sorts.sortOf(operand);
        if (sort == null
                || sort.kind != Kind.ALGEBRAIC
                || !sort.branches.values().stream().allMatch(List::isEmpty)) {
            return at.bitsOf(value, sorts.kindOf(operand));
        }
        Node number = fresh(at);
        literals.add(at.atom(program.branchNumbers(sort, operand.span()), value, number));
        return number;
    }

    /** From the first bound towards the second, which is left out. */
    private Node range(List<Node> arguments, Kind kind, Formulas at, List<Node> literals) {
        Node from = arguments.get(0);
        Node to = arguments.get(1);
        Node value = fresh(at);
        Node step = arguments.size() == 3
                ? arguments.get(2)
                : named(at.call(MachineOperation.RANGE_STEP, from, to), literals);
        if (kind == Kind.FLOAT) {
            literals.add(at.atom(program.floatRange(at, from.span()), from, to, step, value));
            return value;
        }
        Node index = fresh(at);
        literals.add(at.atom(Generators.COUNT_TO, at.call(MachineOperation.RANGE_LAST, from, to, step), index));
        Node reached =
                at.call(MachineOperation.WRAPPING_ADD, from, at.call(MachineOperation.WRAPPING_MULTIPLY, index, step));
        literals.add(
                at.compare("=", value, kind == Kind.UNSIGNED ? at.call(MachineOperation.UNSIGNED, reached) : reached));
        return value;
    }

    private Node aggregate(Operand.Aggregator aggregator, Formulas at, List<Node> outer) {
        List<Node> literals = literals(aggregator.body());
        if (countsEachValueOnce(aggregator)) {
            Set<String> names = new LinkedHashSet<>();
            aggregator.body().forEach(premise -> premise.visit(Scoping.into(names)));
            Node solutions = at.atom(
                    program.helper(owner, "solutions", names.size(), null, aggregator.span()),
                    names.stream().map(at::variable).toList());
            program.addRule(solutions, literals, aggregator.span());
            literals = new ArrayList<>(List.of(solutions));
        }
        Node target = value(aggregator.target(), literals);
        Node body = Node.all(literals, aggregator.span());
        Kind kind = sorts.kindOf(aggregator);
        Node sum = at.aggregate(
                Aggregate.EXACT_SUM,
                kind == Kind.FLOAT ? at.call(MachineOperation.FLOAT_ADDEND, target) : target,
                body);
        Node count = at.aggregate(Aggregate.COUNT, target, body);
        if (aggregator.name().equals("mean")) {
            count = named(count, outer);
            outer.add(at.compare(">", count, at.constant(0)));
        }
        return switch (aggregator.name()) {
            case "min" -> at.aggregate(Aggregate.MIN, target, body);
            case "max" -> at.aggregate(Aggregate.MAX, target, body);
            case "sum" ->
                at.call(
                        kind == Kind.FLOAT
                                ? MachineOperation.FLOAT_OF_SUM
                                : kind == Kind.UNSIGNED ? MachineOperation.UNSIGNED : MachineOperation.SIGNED,
                        sum);
            case "count" -> count;
            default -> at.call(MachineOperation.FLOAT_DIVIDE, at.call(MachineOperation.FLOAT_OF_SUM, sum), count);
        };
    }

    /** Soufflé first stores the solutions of a body that is more than one plain atom, and leaves out their unnamed parts. */
    private static boolean countsEachValueOnce(Operand.Aggregator aggregator) {
        List<Premise> atoms = aggregator.body().stream()
                .filter(premise -> premise.isAtom() && !premise.isNegated())
                .toList();
        List<Operand> parts = new ArrayList<>();
        aggregator.body().forEach(premise -> premise.visit(parts::add));
        List<String> matched = atoms.stream()
                .flatMap(atom -> atom.operands().stream())
                .flatMap(operand ->
                        operand instanceof Operand.Name variable ? Stream.of(variable.name()) : Stream.empty())
                .toList();
        return !aggregator.name().equals("min")
                && !aggregator.name().equals("max")
                && parts.stream().anyMatch(Operand.Unnamed.class::isInstance)
                && (atoms.size() > 1
                        || parts.stream()
                                .anyMatch(part -> part instanceof Operand.Aggregator
                                        || (part instanceof Operand.Functor functor
                                                && functor.name().equals("range")))
                        || Set.copyOf(matched).size() < matched.size());
    }

    /** A variable that equals the value, unless that is a variable or a constant already. */
    private Node named(Node value, List<Node> literals) {
        if (value.children().isEmpty()) {
            return value;
        }
        Formulas at = new Formulas(value.span());
        Node variable = fresh(at);
        literals.add(at.compare("=", variable, value));
        return variable;
    }

    private Node fresh(Formulas at) {
        return at.variable("_#" + ++variables);
    }
}
