package dev.hornbeam.engine.join;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Rule;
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
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Compiles an ordered body into a chain of steps. It knows stored relations, lower groups and computations; an
 * evaluator extends it to say what a call within its own group does, and what becomes of a solution.
 */
public abstract class BodyCompiler {
    private static final int STACK_FRAMES_OF_A_CALL = 12;

    protected final Rule rule;
    protected final Frame frame;
    protected final Context context;

    protected BodyCompiler(Rule rule, Context context) {
        this.rule = rule;
        this.frame = new Frame(rule, context.coding());
        this.context = context;
    }

    /** The step that receives each solution. */
    protected abstract Step solution();

    /** The step for an atom of the evaluator's own, or null if the atom is not one. */
    protected @Nullable Step ownCall(Site site) {
        return null;
    }

    /** Whether {@link #ownCall} takes the predicate's atoms. */
    protected boolean owns(Predicate predicate) {
        return false;
    }

    /** The index that an atom on a whole relation reads. */
    protected Index index(Site site, Rows rows, int[] keyColumns, int[] readColumns) {
        return rows.index(keyColumns, readColumns);
    }

    /** The variables that {@link #solution} reads. */
    protected Set<Variable> outputs() {
        return rule.head().variables();
    }

    public final Frame frame() {
        return frame;
    }

    public final Step compile(List<Literal> body, Set<Variable> given) {
        return compile(body, 0, given, this::solution);
    }

    private Step compile(List<Literal> body, int position, Set<Variable> bound, Supplier<Step> last) {
        if (position == body.size()) {
            return last.get();
        }
        Literal literal = body.get(position);
        Site site = new Site(body, position, bound, last);
        if (BodyOrder.callIn(literal) == null) {
            return Computation.of(body.subList(position, body.size()), bound, frame, context, site.next());
        }
        Step own = literal instanceof Atom ? ownCall(site) : null;
        if (own != null) {
            return own;
        } else if (!closesCycle(site)) {
            return scan(site, site::next);
        }
        context.work().chose(Work.Choice.INTERSECTIONS);
        List<Literal> swapped = new ArrayList<>(body);
        Collections.swap(swapped, position, position + 1);
        Site other = new Site(swapped, position, bound, last);
        Step rest = site.following().next();
        return new Intersection(
                scan(site, () -> scan(site.following(), () -> rest)),
                scan(other, () -> scan(other.following(), () -> rest)));
    }

    /** Whether this atom and the next both have a key, and would bind the same variables. */
    private boolean closesCycle(Site site) {
        if (site.isLast()
                || Literal.positiveAtoms(site.body.subList(0, site.position)).isEmpty()) {
            return false;
        }
        Set<Set<Variable>> unbound = new HashSet<>();
        for (Literal literal : site.body.subList(site.position, site.position + 2)) {
            if (!(literal instanceof Atom atom)
                    || owns(atom.predicate())
                    || !atom.predicate().isWhole()
                    || !context.rows(atom.predicate()).isInMemory()) {
                return false;
            }
            Set<Variable> variables = atom.variables();
            if (!variables.removeAll(site.bound) || variables.isEmpty()) {
                return false;
            }
            unbound.add(variables);
        }
        return unbound.size() == 1;
    }

    private Scan scan(Site site, Supplier<Step> next) {
        Predicate predicate = site.atom().predicate();
        Binding key = predicate.isWhole() ? site.binding() : ((Adorned) predicate).binding();
        Match match = site.match(key);
        Index index = predicate.isWhole()
                ? index(site, context.rows(predicate), key.boundPositions(), match.readColumns())
                : new CallIndex(
                        (Adorned) predicate,
                        match.onlyTests() && match.alwaysMatches(),
                        STACK_FRAMES_OF_A_CALL + 2 * site.position,
                        context);
        return new Scan(index, site.keySlots(key), match, site.body.get(site.position), context, next.get());
    }

    /** One place in the body that is being compiled. */
    public final class Site {
        private final List<Literal> body;
        private final int position;
        private final Set<Variable> bound;
        private final Supplier<Step> last;
        private final Set<Variable> neededLater = new LinkedHashSet<>(outputs());

        private Site(List<Literal> body, int position, Set<Variable> bound, Supplier<Step> last) {
            this.body = body;
            this.position = position;
            this.bound = bound;
            this.last = last;
            later().forEach(literal -> literal.addVariables(neededLater));
        }

        public Atom atom() {
            return requireNonNull(BodyOrder.callIn(body.get(position)));
        }

        public int position() {
            return position;
        }

        public boolean isLast() {
            return position == body.size() - 1;
        }

        public Set<Variable> bound() {
            return bound;
        }

        public Binding binding() {
            return Binding.of(atom(), bound);
        }

        public int[] keySlots(Binding key) {
            return frame.slots(key.boundArguments(atom()));
        }

        /** Matches whole rows that were found by {@code key}. */
        public Match match(Binding key) {
            List<Term> terms = new ArrayList<>(atom().arguments());
            for (int column : key.boundPositions()) {
                terms.set(column, Term.Wildcard.ANY);
            }
            return match(terms);
        }

        public Match match(List<Term> terms) {
            return new Match(terms, bound, neededLater, frame);
        }

        /** The slots that must be saved to go on from here at a later time. */
        public int[] liveSlots() {
            Set<Variable> live = new LinkedHashSet<>(neededLater);
            body.get(position).addVariables(live);
            live.retainAll(bound);
            return withCarried(live);
        }

        /** Compiles the rest of the body. */
        public Step next() {
            Set<Variable> after = new HashSet<>(bound);
            body.get(position).addVariables(after);
            Step rest = compile(body, position + 1, after, last);
            // In a long join, many paths reach the same live values; going on from each would take exponential time.
            boolean midway = Literal.positiveAtoms(body.subList(0, position)).size() >= 1
                    && Literal.positiveAtoms(later()).size() >= 2;
            if (!midway || !(body.get(position) instanceof Atom atom) || neededLater.containsAll(atom.variables())) {
                return rest;
            }
            after.retainAll(neededLater);
            int[] slots = withCarried(after);
            TupleSet seen = new TupleSet(slots.length, context.budget());

            return values -> {
                if (seen.add(values, slots)) {
                    rest.run(values);
                }
            };
        }

        private Site following() {
            Set<Variable> after = new HashSet<>(bound);
            body.get(position).addVariables(after);
            return new Site(body, position + 1, after, last);
        }

        private List<Literal> later() {
            return body.subList(position + 1, body.size());
        }

        private int[] withCarried(Set<Variable> variables) {
            int[] slots = Arrays.copyOf(frame.slots(variables), variables.size() + 1);
            slots[variables.size()] = Frame.CARRIED_SLOT;
            return slots;
        }
    }
}
