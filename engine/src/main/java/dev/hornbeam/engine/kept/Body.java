package dev.hornbeam.engine.kept;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.order.Modes;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A rule that can be solved from whichever of its variables are known. It has no fixed order: each {@link Step} names the
 * literals that may come next, and the data decides among them. One thread uses it at a time.
 */
final class Body {
    static final int NO_LITERAL = -1;
    private static final int WILDCARD = -1;

    final Rule rule;
    final int[] headSlots;

    /** For each literal, the slots of its atom's arguments. */
    private final int[][] atomSlots;

    private final Map<Term, Integer> slots = new LinkedHashMap<>();
    private final int[] blank;
    private final BitSet wanted = new BitSet();
    private final Modes modes;
    private final Map<List<BitSet>, Step> steps = new HashMap<>();

    /** Whoever is given a solution reads the head, and the {@code wanted} variables. */
    Body(Rule rule, Set<Variable> wanted, Modes modes, Coding coding) {
        this.rule = rule;
        this.modes = modes;
        rule.occurrences().forEach(this::slot);
        this.headSlots = slotsOf(rule.head());
        this.atomSlots = rule.body().stream()
                .map(BodyOrder::callIn)
                .map(atom -> atom == null ? new int[0] : slotsOf(atom))
                .toArray(int[][]::new);
        rule.body().forEach(literal -> {
            if (literal instanceof Assignment assignment) {
                slot(assignment.target());
            }
        });
        this.blank = slots.keySet().stream()
                .mapToInt(term -> term instanceof Constant constant ? coding.encode(constant.value()) : Ids.NONE)
                .toArray();
        Stream.concat(wanted.stream(), rule.head().variables().stream()).forEach(each -> this.wanted.set(slot(each)));
    }

    int slot(Term term) {
        return term instanceof Term.Wildcard ? WILDCARD : slots.computeIfAbsent(term, unused -> slots.size());
    }

    int[] allSlots() {
        return TupleSet.firstSlots(blank.length);
    }

    Predicate predicateAt(int literal) {
        return requireNonNull(BodyOrder.callIn(rule.body().get(literal))).predicate();
    }

    int[] slotsOf(int literal) {
        return atomSlots[literal];
    }

    private int[] slotsOf(Atom atom) {
        return atom.arguments().stream().mapToInt(this::slot).toArray();
    }

    /** A frame in which the slots have the row's values, or null if they cannot. {@link Ids#NONE} in the row binds nothing. */
    int @Nullable [] match(int[] argumentSlots, int[] row) {
        int[] frame = blank.clone();
        for (int column = 0; column < argumentSlots.length; column++) {
            int slot = argumentSlots[column];
            if (slot != WILDCARD && row[column] != Ids.NONE) {
                if (frame[slot] != Ids.NONE && frame[slot] != row[column]) {
                    return null;
                }
                frame[slot] = row[column];
            }
        }
        return frame;
    }

    static int[] read(int[] argumentSlots, int[] frame) {
        int[] row = new int[argumentSlots.length];
        for (int column = 0; column < row.length; column++) {
            row[column] = argumentSlots[column] == WILDCARD ? Ids.NONE : frame[argumentSlots[column]];
        }
        return row;
    }

    /** The first step from a frame that has been {@linkplain #match matched}. The literal {@code known} holds already. */
    Step start(int[] frame, int known) {
        BitSet waiting = new BitSet();
        waiting.set(0, atomSlots.length);
        if (known != NO_LITERAL) {
            waiting.clear(known);
        }
        BitSet bound = new BitSet();
        for (int slot = 0; slot < frame.length; slot++) {
            bound.set(slot, frame[slot] != Ids.NONE);
        }
        return step(waiting, bound);
    }

    private Step step(BitSet waiting, BitSet bound) {
        return steps.computeIfAbsent(List.of(waiting, bound), unused -> new Step(waiting, bound));
    }

    /** A point in the solving of the body. It has no moves when all literals hold, but for those that only a caller could start. */
    final class Step {
        final Move[] moves;

        private Step(BitSet waiting, BitSet bound) {
            List<Literal> candidates = BodyOrder.candidates(
                    waiting.stream().mapToObj(rule.body()::get).toList(),
                    rule.occurrences().stream()
                            .filter(variable -> bound.get(slot(variable)))
                            .collect(toSet()),
                    modes);
            List<Move> ready = waiting.stream()
                    .filter(position -> candidates.contains(rule.body().get(position)))
                    .mapToObj(position -> new Move(position, waiting, bound))
                    .toList();
            // No count can beat one that binds nothing.
            this.moves = ready.stream()
                    .filter(move -> move.boundAfter.equals(bound))
                    .findFirst()
                    .map(List::of)
                    .orElse(ready)
                    .toArray(Move[]::new);
        }
    }

    /** One literal, with what is bound before it. */
    final class Move {
        final Literal literal;
        final @Nullable Atom atom;
        final int[] argumentSlots;
        final int[] keyColumns;

        /** The columns that give a variable its value, and those in which such a variable stands again. */
        final int[] bindingColumns;

        final int[] repeatedColumns;

        /** Whether it binds nothing that is read later, so that one match is as good as all. */
        final boolean onlyTests;

        /** Whether it is an assignment whose target has no value yet. */
        final boolean assigns;

        private final BitSet waitingAfter;
        private final BitSet boundAfter;
        private @Nullable Step next;

        private Move(int position, BitSet waiting, BitSet bound) {
            this.literal = rule.body().get(position);
            this.atom = BodyOrder.callIn(literal);
            this.argumentSlots = atomSlots[position];
            this.waitingAfter = (BitSet) waiting.clone();
            waitingAfter.clear(position);
            this.boundAfter = (BitSet) bound.clone();
            IntList keys = new IntList(Memory.UNCOUNTED);
            IntList binding = new IntList(Memory.UNCOUNTED);
            IntList repeated = new IntList(Memory.UNCOUNTED);

            for (int column = 0; column < argumentSlots.length; column++) {
                int slot = argumentSlots[column];

                if (slot != WILDCARD) {
                    (bound.get(slot) ? keys : boundAfter.get(slot) ? repeated : binding).add(column);
                    boundAfter.set(slot);
                }
            }
            literal.variables().forEach(variable -> boundAfter.set(slot(variable)));
            this.keyColumns = Arrays.copyOf(keys.array(), keys.size());
            this.bindingColumns = Arrays.copyOf(binding.array(), binding.size());
            this.repeatedColumns = Arrays.copyOf(repeated.array(), repeated.size());
            this.onlyTests = literal.variables().stream()
                    .allMatch(variable -> bound.get(slot(variable)) || !isReadLater(variable));

            this.assigns = literal instanceof Assignment && !boundAfter.equals(bound);
        }

        private boolean isReadLater(Variable variable) {
            return wanted.get(slot(variable))
                    || waitingAfter.stream()
                            .anyMatch(
                                    later -> rule.body().get(later).variables().contains(variable));
        }

        Step next() {
            if (next == null) {
                next = step(waitingAfter, boundAfter);
            }
            return next;
        }
    }
}
