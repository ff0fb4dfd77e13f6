package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.RecordParts;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.value.Builtin;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A rule's body as the planner of a join sees it, with its variables numbered. A call, or a computation that may fail, is a barrier: all that
 * stands before it in the order must be done first, since that may guard it, and nothing that stands after it. In a body that speculates, no computation is a barrier.
 */
final class JoinBody {
    /** In place of a variable's number. */
    static final int CONSTANT = -1;

    /** A wildcard, or a variable that stands nowhere else. */
    static final int IGNORED = -2;

    final Rule rule;
    final List<Literal> order;
    final boolean readsDelta;
    final boolean speculates;
    final int headSetColumn;
    final List<Variable> variables = new ArrayList<>();
    final BitSet inHead = new BitSet();

    /** For each position that reads a whole relation: its arguments, and the relation. */
    private final int[][] arguments;

    private final @Nullable Layout[] layouts;
    private final BitSet[] mentioned;
    private final BitSet[] inputs;
    private final boolean[] barriers;

    /** A body with a call does not speculate, since an error would leave the callee's evaluator in no state to go on. */
    JoinBody(Rule rule, List<Literal> order, boolean readsDelta, boolean maySpeculate, Layout.Source relations) {
        this.rule = rule;
        this.readsDelta = readsDelta;
        this.headSetColumn = requireNonNull(relations.of(rule.predicate())).setColumn();
        this.speculates = maySpeculate
                && rule.computes()
                && order.stream().allMatch(Literal::isBuiltIn)
                && rule.atoms().stream().allMatch(atom -> relations.of(atom.predicate()) != null);
        this.order = order;
        this.arguments = new int[order.size()][0];
        this.layouts = new Layout[order.size()];
        this.mentioned = new BitSet[order.size()];
        this.inputs = new BitSet[order.size()];
        this.barriers = new boolean[order.size()];
        // An aggregate ranges over the bindings of every variable.
        boolean allCount = rule.isTotal();
        Set<Variable> seen = new HashSet<>();
        Map<Variable, Integer> numbers = new HashMap<>();
        for (Variable variable : rule.occurrences()) {
            if ((!seen.add(variable) || allCount) && numbers.putIfAbsent(variable, variables.size()) == null) {
                variables.add(variable);
            }
        }
        inHead.or(numbered(allCount ? variables : rule.head().variables(), numbers));
        for (int position = 0; position < order.size(); position++) {
            Literal literal = order.get(position);
            Atom atom = BodyOrder.callIn(literal);
            mentioned[position] = numbered(literal.variables(), numbers);
            inputs[position] = numbered(BodyOrder.inputs(literal), numbers);
            layouts[position] = atom == null ? null : relations.of(atom.predicate());
            barriers[position] = atom == null ? literal.mayFail() && !speculates : layouts[position] == null;
            if (atom != null && !barriers[position]) {
                arguments[position] = new int[atom.arguments().size()];
                for (int column = 0; column < arguments[position].length; column++) {
                    Term term = atom.argument(column);
                    arguments[position][column] =
                            term instanceof Constant ? CONSTANT : numbers.getOrDefault(term, IGNORED);
                }
            }
        }
    }

    private static BitSet numbered(Collection<Variable> some, Map<Variable, Integer> numbers) {
        BitSet set = new BitSet();
        for (Variable variable : some) {
            Integer number = numbers.get(variable);
            if (number != null) {
                set.set(number);
            }
        }
        return set;
    }

    int size() {
        return order.size();
    }

    boolean isBarrier(int position) {
        return barriers[position];
    }

    boolean readsRelation(int position) {
        return layouts[position] != null;
    }

    boolean isPositiveAtom(int position) {
        return readsRelation(position) && order.get(position) instanceof Atom;
    }

    Layout layout(int position) {
        return requireNonNull(layouts[position]);
    }

    int[] arguments(int position) {
        return arguments[position];
    }

    Term term(int position, int column) {
        return requireNonNull(BodyOrder.callIn(order.get(position))).argument(column);
    }

    /** The variables of a literal that matter. Nobody may change the set. */
    BitSet mentioned(int position) {
        return mentioned[position];
    }

    /** Those that a test or an assignment needs. Nobody may change the set. */
    BitSet inputs(int position) {
        return inputs[position];
    }

    boolean computes(int position) {
        return order.get(position) instanceof Assignment || order.get(position).computes();
    }

    /** The first column of an atom in which the variable stands, or -1. */
    int columnOf(int position, int variable) {
        for (int column = 0; column < arguments[position].length; column++) {
            if (arguments[position][column] == variable) {
                return column;
            }
        }
        return -1;
    }

    /** Whether the variable's values can go through the whole join as a set: only atoms and plain tests need them, once each. */
    boolean canPack(int variable) {
        boolean seen = false;
        boolean barrierSince = false;
        for (int position = 0; position < size(); position++) {
            if (mentioned[position].get(variable)) {
                if (barriers[position]
                        || computes(position)
                        || barrierSince
                        || (readsRelation(position) && !canHoldAsSet(position, variable))) {
                    return false;
                }
                seen = true;
            }
            barrierSince |= seen && barriers[position];
        }
        return !readsDelta
                || !mentioned[0].get(variable)
                || columnOf(0, variable) == layout(0).setColumn();
    }

    /** Whether an index can give the values that the variable has in an atom as a set. */
    boolean canHoldAsSet(int position, int variable) {
        int times = 0;
        for (int argument : arguments[position]) {
            times += argument == variable ? 1 : 0;
        }
        Layout layout = layout(position);
        return times == 1
                && layout.indexShare() != Layout.ON_DISK
                && (!layout.improving() || columnOf(position, variable) == layout.setColumn());
    }

    /** The assignment at a position run backwards, if that gives the one variable of it that has no value yet. */
    @Nullable
    Assignment inverse(int position, BitSet bound) {
        BitSet unknown = (BitSet) mentioned[position].clone();
        unknown.andNot(bound);
        return speculates
                        && unknown.cardinality() == 1
                        && order.get(position) instanceof Assignment assignment
                        && (assignment.target() instanceof Constant || variables.contains(assignment.target()))
                ? Inverse.of(assignment, variables.get(unknown.nextSetBit(0)))
                : null;
    }

    /** A record that has been built need not be taken apart, nor one built that has been taken apart. */
    boolean isImplied(Assignment assignment, BitSet done) {
        if (!(assignment.value() instanceof Call call
                && call.operation() instanceof Builtin function
                && function.isOnRecords())) {
            return false;
        }
        List<Literal> known = done.stream().mapToObj(order::get).toList();
        return function == Builtin.RECORD
                ? call.arguments().stream().allMatch(Term.class::isInstance)
                        && known.containsAll(RecordParts.of(assignment))
                : known.stream()
                        .anyMatch(other -> other instanceof Assignment built
                                && built.value() instanceof Call pattern
                                && pattern.operation() == Builtin.RECORD
                                && RecordParts.of(built).contains(assignment));
    }
}
