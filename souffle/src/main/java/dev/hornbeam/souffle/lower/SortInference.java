package dev.hornbeam.souffle.lower;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.souffle.lower.Sort.Kind;
import dev.hornbeam.souffle.syntax.Operand;
import dev.hornbeam.souffle.syntax.Premise;
import dev.hornbeam.souffle.syntax.Refusals;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the sort of each operand of one rule, by unification. A number that nothing decides is signed. */
final class SortInference {
    private static final Set<Kind> INTEGRAL = Set.of(Kind.NUMBER, Kind.UNSIGNED);
    private static final Set<Kind> NUMERIC = Set.of(Kind.NUMBER, Kind.UNSIGNED, Kind.FLOAT);
    private static final Set<Kind> PRIMITIVE = Set.of(Kind.NUMBER, Kind.UNSIGNED, Kind.FLOAT, Kind.SYMBOL);
    private static final Set<Kind> ANY = Set.of(Kind.values());

    /** The sorts of a functor that is written in C. */
    record Signature(List<Sort> parameters, Sort result) {}

    private static final class Slot {
        final EnumSet<Kind> kinds;

        @Nullable
        Sort sort;

        @Nullable
        Slot same;

        Slot(Set<Kind> kinds, @Nullable Sort sort) {
            this.kinds = EnumSet.copyOf(kinds);
            this.sort = sort;
        }

        Slot root() {
            Slot root = this;
            while (root.same != null) {
                root = root.same;
            }
            return root;
        }
    }

    private final Sorts sorts;
    private final Map<String, RelationHeading> relations;
    private final Map<String, Signature> functors;
    private final Map<String, Slot> variables = new HashMap<>();
    private final IdentityHashMap<Operand, Slot> slots = new IdentityHashMap<>();
    private final List<Operand> records = new ArrayList<>();
    private final List<Operand.Cast> casts = new ArrayList<>();

    SortInference(
            Sorts sorts,
            Map<String, RelationHeading> relations,
            Map<String, Signature> functors,
            List<Premise> premises) {
        this.sorts = sorts;
        this.relations = relations;
        this.functors = functors;
        premises.forEach(this::constrain);
        fillRecords();
        for (Operand.Cast cast : casts) {
            Slot target = slotOf(cast);
            if (slotOf(cast.value()).kinds.containsAll(target.kinds)) {
                unify(cast.value(), target);
                fillRecords();
            }
        }
    }

    Kind kindOf(Operand operand) {
        return slotOf(operand).kinds.iterator().next();
    }

    @Nullable
    Sort sortOf(Operand operand) {
        return slotOf(operand).sort;
    }

    private void constrain(Premise premise) {
        if (premise.isAtom()) {
            require(
                    premise.name(),
                    premise.operands(),
                    requireNonNull(relations.get(premise.name())).sorts(),
                    premise.span());
        } else {
            boolean isOnText = premise.name().equals("match") || premise.name().equals("contains");
            allAlike(premise.operands(), isOnText ? Set.of(Kind.SYMBOL) : ANY);
        }
    }

    private void require(String owner, List<Operand> operands, List<Sort> wanted, Span place) {
        requireCount(owner, operands, operands.size() == wanted.size(), place);
        for (int i = 0; i < wanted.size(); i++) {
            unify(operands.get(i), exactly(wanted.get(i)));
        }
    }

    private static void requireCount(String owner, List<Operand> operands, boolean isRight, Span place) {
        if (!isRight) {
            throw new InputException(
                    Code.ARITY_MISMATCH,
                    place,
                    owner + " cannot take " + operands.size() + (operands.size() == 1 ? " argument" : " arguments"),
                    "give it those that it is declared with");
        }
    }

    /** A record's fields have their sorts once the record has its own. */
    private void fillRecords() {
        for (int before = -1; before != records.size(); ) {
            before = records.size();
            for (Operand record : List.copyOf(records)) {
                Sort sort = slotOf(record).sort;
                if (sort != null) {
                    records.removeIf(
                            other -> other.span().equals(record.span()) && slots.get(other) == slots.get(record));
                    require("this record", record.arguments(), sort.fields, record.span());
                }
            }
        }
    }

    private Slot slotOf(Operand operand) {
        Slot slot = slots.get(operand);
        if (slot == null) {
            slot = operand instanceof Operand.Name variable
                    ? variables.computeIfAbsent(variable.name(), unused -> new Slot(ANY, null))
                    : infer(operand);
            slots.put(operand, slot);
        }
        return slot.root();
    }

    private Slot infer(Operand operand) {
        if (operand instanceof Operand.Numeral numeral) {
            return new Slot(Numerals.kindsOf(numeral), null);
        } else if (operand instanceof Operand.Fields) {
            operand.arguments().forEach(this::slotOf);
            records.add(operand);
            return of(Kind.RECORD);
        } else if (operand instanceof Operand.Branch branch) {
            Sort sort = sorts.withBranch(branch.name(), branch.span());
            require(
                    "$" + branch.name(),
                    branch.arguments(),
                    requireNonNull(sort.branches.get(branch.name())),
                    branch.span());
            return exactly(sort);
        } else if (operand instanceof Operand.Cast cast) {
            slotOf(cast.value());
            casts.add(cast);
            return exactly(sorts.named(cast.type(), cast.span()));
        } else if (operand instanceof Operand.Aggregator aggregator) {
            aggregator.body().forEach(this::constrain);
            Slot target = allAlike(
                    List.of(aggregator.target()),
                    aggregator.name().equals("min") || aggregator.name().equals("max") ? PRIMITIVE : NUMERIC);
            return aggregator.name().equals("mean") ? of(Kind.FLOAT) : target;
        } else if (operand instanceof Operand.Functor functor) {
            return ofFunctor(functor);
        }
        return operand instanceof Operand.Symbol
                ? of(Kind.SYMBOL)
                : operand instanceof Operand.Nil
                        ? of(Kind.RECORD)
                        : operand instanceof Operand.Counter ? of(Kind.NUMBER) : new Slot(ANY, null);
    }

    private Slot ofFunctor(Operand.Functor functor) {
        List<Operand> arguments = functor.arguments();
        String name = functor.name();
        requireCount(
                name,
                arguments,
                switch (name) {
                    case "strlen", "ord", "to_number", "to_unsigned", "to_float", "to_string" -> arguments.size() == 1;
                    case "substr" -> arguments.size() == 3;
                    case "range" -> arguments.size() == 2 || arguments.size() == 3;
                    default -> !arguments.isEmpty() || name.startsWith("@");
                },
                functor.span());
        return switch (name) {
            case "+", "min", "max" -> allAlike(arguments, PRIMITIVE);
            case "-", "*", "/", "^", "range" -> allAlike(arguments, NUMERIC);
            case "negate" -> allAlike(arguments, Set.of(Kind.NUMBER, Kind.FLOAT));
            case "cat" -> allAlike(arguments, Set.of(Kind.SYMBOL));
            case "strlen" -> converting(arguments, Set.of(Kind.SYMBOL), Kind.NUMBER);
            case "substr" -> {
                allAlike(arguments.subList(1, 3), Set.of(Kind.NUMBER));
                yield allAlike(arguments.subList(0, 1), Set.of(Kind.SYMBOL));
            }
            case "ord" -> converting(arguments, ANY, Kind.NUMBER);
            case "to_number" -> converting(arguments, PRIMITIVE, Kind.NUMBER);
            case "to_unsigned" -> converting(arguments, PRIMITIVE, Kind.UNSIGNED);
            case "to_float" -> converting(arguments, PRIMITIVE, Kind.FLOAT);
            case "to_string" -> converting(arguments, PRIMITIVE, Kind.SYMBOL);
            default -> name.startsWith("@") ? ofForeign(functor) : allAlike(arguments, INTEGRAL);
        };
    }

    private Slot ofForeign(Operand.Functor functor) {
        Signature signature = functors.get(functor.name());
        if (signature == null) {
            throw Refusals.writtenInC("the functor " + functor.name(), functor.span());
        }
        require(functor.name(), functor.arguments(), signature.parameters(), functor.span());
        return exactly(signature.result());
    }

    private Slot converting(List<Operand> arguments, Set<Kind> from, Kind to) {
        allAlike(arguments, from);
        return of(to);
    }

    private Slot allAlike(List<Operand> operands, Set<Kind> kinds) {
        Slot all = new Slot(kinds, null);
        operands.forEach(operand -> unify(operand, all.root()));
        return all.root();
    }

    private static Slot of(Kind kind) {
        return new Slot(Set.of(kind), null);
    }

    private static Slot exactly(Sort sort) {
        return new Slot(Set.of(sort.kind), sort);
    }

    private void unify(Operand operand, Slot wanted) {
        Slot own = slotOf(operand);
        Slot other = wanted.root();
        if (Collections.disjoint(own.kinds, other.kinds)) {
            throw new InputException(
                    Code.TYPE_MISMATCH,
                    operand.span(),
                    "this is " + describe(own) + (operand instanceof Operand.Name ? " elsewhere in the rule" : "")
                            + ", where " + describe(other) + " is needed",
                    "change its type, or convert it, as with to_string, to_number or to_float");
        } else if (own != other) {
            own.kinds.retainAll(other.kinds);
            own.sort = own.sort != null ? own.sort : other.sort;
            other.same = own;
        }
    }

    private static String describe(Slot slot) {
        return slot.kinds.stream().map(Kind::id).collect(joining(" or "));
    }
}
