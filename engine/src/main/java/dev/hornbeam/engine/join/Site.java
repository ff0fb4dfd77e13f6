package dev.hornbeam.engine.join;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One literal of a {@link BodyLayout}. */
@SuppressWarnings("ArrayRecordComponent") // Inner loops read these arrays, and nothing compares or changes them.
public final class Site {
    /**
     * How an atom's rows are found and taken into the frame.
     *
     * @param keyColumns the arguments that have values
     * @param match of whole rows
     */
    public record LookUp(Atom atom, int[] keyColumns, int[] keySlots, int[] readColumns, Match match) {
        /** Whether it is enough to know that there is a row. */
        public boolean needsOneRow() {
            return match.onlyTests() && match.alwaysMatches();
        }
    }

    /**
     * How a derived atom is called.
     *
     * @param argumentSlots of the arguments that are passed in, which may be fewer than those that have values
     * @param answerMatch of the other arguments
     * @param liveSlots what must be saved in order to go on at a later time
     */
    public record Call(Adorned callee, int[] argumentSlots, Match answerMatch, int[] liveSlots) {}

    public final int position;

    /** This literal and those after it. */
    final List<Literal> onwards;

    final Set<Variable> bound;
    private final @Nullable LookUp lookUp;
    private final @Nullable Call call;

    /** The slots of the solutions so far, if repeats among them are to be dropped here. */
    final int @Nullable [] distinctSlots;

    /** This atom and the next in the other order, if both have a key and would bind the same variables. */
    final List<Site> swapped;

    private Site(
            List<Literal> body,
            int position,
            Set<Variable> bound,
            Set<Variable> outputs,
            Frame frame,
            List<Site> swapped) {
        this.position = position;
        this.onwards = body.subList(position, body.size());
        this.bound = bound;
        this.swapped = swapped;
        List<Literal> later = body.subList(position + 1, body.size());
        Set<Variable> needed = new LinkedHashSet<>(outputs);
        later.forEach(literal -> literal.addVariables(needed));
        Atom atom = BodyOrder.callIn(literal());
        this.lookUp = atom == null ? null : lookUp(atom, bound, needed, frame);
        this.call = atom != null && atom.predicate() instanceof Adorned ? call(atom, bound, needed, frame) : null;
        // In a long join, many paths reach the same live values; going on from each would take exponential time.
        boolean drops = literal() instanceof Atom
                && !needed.containsAll(literal().variables())
                && !Literal.positiveAtoms(body.subList(0, position)).isEmpty()
                && Literal.positiveAtoms(later).size() >= 2;
        this.distinctSlots = drops ? liveSlots(needed, boundAfter(), frame) : null;
    }

    static Site of(List<Literal> body, int position, Set<Variable> bound, Set<Variable> outputs, Frame frame) {
        List<Site> swapped = List.of();
        if (closesCycle(body, position, bound)) {
            List<Literal> other = new ArrayList<>(body);
            Collections.swap(other, position, position + 1);
            Site first = new Site(other, position, bound, outputs, frame, List.of());
            swapped = List.of(first, new Site(other, position + 1, first.boundAfter(), outputs, frame, List.of()));
        }
        return new Site(body, position, bound, outputs, frame, swapped);
    }

    public Literal literal() {
        return onwards.get(0);
    }

    public boolean isLast() {
        return onwards.size() == 1;
    }

    /** The literal must hold an atom. */
    public LookUp lookUp() {
        return requireNonNull(lookUp);
    }

    /** Null unless the literal holds a derived atom. */
    public @Nullable Call call() {
        return call;
    }

    /** Whether the callee is told fewer values than are known, so that one call serves for many of the others. */
    public boolean sharesCalls() {
        return call != null && call.argumentSlots().length < lookUp().keyColumns().length;
    }

    boolean computes() {
        return lookUp == null;
    }

    Set<Variable> boundAfter() {
        Set<Variable> after = new HashSet<>(bound);
        literal().addVariables(after);
        return after;
    }

    private static LookUp lookUp(Atom atom, Set<Variable> bound, Set<Variable> needed, Frame frame) {
        Binding key = Binding.of(atom, bound);
        List<Term> terms = new ArrayList<>(atom.arguments());
        for (int column : key.boundPositions()) {
            terms.set(column, Term.Wildcard.ANY);
        }
        Match match = new Match(terms, bound, needed, frame);
        return new LookUp(
                atom, key.boundPositions(), frame.slots(key.boundArguments(atom)), match.readColumns(), match);
    }

    private static Call call(Atom atom, Set<Variable> bound, Set<Variable> needed, Frame frame) {
        Adorned callee = (Adorned) atom.predicate();
        Set<Variable> live = new LinkedHashSet<>(needed);
        atom.addVariables(live);
        return new Call(
                callee,
                frame.slots(callee.binding().boundArguments(atom)),
                new Match(callee.binding().freeArguments(atom), bound, needed, frame),
                liveSlots(live, bound, frame));
    }

    private static int[] liveSlots(Set<Variable> needed, Set<Variable> bound, Frame frame) {
        Set<Variable> live = new LinkedHashSet<>(needed);
        live.retainAll(bound);
        int[] slots = Arrays.copyOf(frame.slots(live), live.size() + 1);
        slots[live.size()] = Frame.CARRIED_SLOT;
        return slots;
    }

    private static boolean closesCycle(List<Literal> body, int position, Set<Variable> bound) {
        if (position == body.size() - 1
                || Literal.positiveAtoms(body.subList(0, position)).isEmpty()) {
            return false;
        }
        Set<Set<Variable>> unbound = new HashSet<>();
        for (Literal literal : body.subList(position, position + 2)) {
            Set<Variable> variables = literal.variables();
            if (!(literal instanceof Atom atom)
                    || !atom.predicate().isWhole()
                    || !variables.removeAll(bound)
                    || variables.isEmpty()) {
                return false;
            }
            unbound.add(variables);
        }
        return unbound.size() == 1;
    }
}
