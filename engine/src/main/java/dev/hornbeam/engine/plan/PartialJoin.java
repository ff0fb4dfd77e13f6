package dev.hornbeam.engine.plan;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.RecordParts;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.value.Builtin;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The first steps of a join, with estimates of what they cost and how many bindings they give. Costs are in steps of an operator. */
final class PartialJoin {
    static final int NOT_OPEN = -1;

    private static final double LOOK_UP = 2;
    private static final double INSERT = 4;
    private static final double INDEX_A_ROW = 6;

    /** A table's index is quick to build, and is often there from an earlier query. */
    private static final double INDEX_A_TABLE_ROW = 0.2;

    /** The cost of an id in a set, of which several often share a word. */
    private static final double ID_IN_A_SET = 0.25;

    private static final double SHARE_PASSING_A_TEST = 0.6;
    private static final double SORT_A_ROW = 12;
    private static final double FEW_KEYS = 4;

    final JoinBody body;
    final BitSet bound;
    final BitSet done;
    final List<JoinStep> steps;

    /** For each atom, the column whose set is open, or {@link #NOT_OPEN}. */
    final int[] openColumn;

    double rows = 1;
    double cost;

    private final double[] openSize;

    /** The atoms whose open set leaves out some of their free columns. */
    private final BitSet projected;

    /** For each bound variable, how many values it has. */
    private final double[] domain;

    /** How many ids the packed variable has in each binding. */
    private double packedSize;

    /** How many variables had gone out of use when repeats were last dropped, or -1 if rows have been read with repeats. */
    private int deadBefore;

    PartialJoin(JoinBody body) {
        this.body = body;
        this.bound = new BitSet();
        this.done = new BitSet();
        this.projected = new BitSet();
        this.steps = new ArrayList<>();
        this.openColumn = new int[body.size()];
        this.openSize = new double[body.size()];
        this.domain = new double[body.variables.size()];
        Arrays.fill(openColumn, NOT_OPEN);
    }

    PartialJoin(PartialJoin other) {
        this.body = other.body;
        this.bound = (BitSet) other.bound.clone();
        this.done = (BitSet) other.done.clone();
        this.projected = (BitSet) other.projected.clone();
        this.steps = new ArrayList<>(other.steps);
        this.openColumn = other.openColumn.clone();
        this.openSize = other.openSize.clone();
        this.domain = other.domain.clone();
        this.rows = other.rows;
        this.cost = other.cost;
        this.packedSize = other.packedSize;
        this.deadBefore = other.deadBefore;
    }

    /** It grows with all that is done. */
    int progress() {
        return steps.size() + done.cardinality();
    }

    /** The columns of an atom that have values. */
    Columns key(int position) {
        return columns(position, true);
    }

    /** The columns of an atom whose variables matter, and have no value yet. */
    Columns free(int position) {
        return columns(position, false);
    }

    boolean hasOpenSet() {
        for (int column : openColumn) {
            if (column != NOT_OPEN) {
                return true;
            }
        }
        return false;
    }

    /** The variable whose set is open for an atom. */
    int openVariable(int position) {
        return body.arguments(position)[openColumn[position]];
    }

    double smallestOpenSet(int variable) {
        double smallest = Double.POSITIVE_INFINITY;
        for (int position = 0; position < body.size(); position++) {
            if (openColumn[position] != NOT_OPEN && openVariable(position) == variable) {
                smallest = Math.min(smallest, openSize[position]);
            }
        }
        return smallest;
    }

    boolean hasTested(int position, Columns key) {
        for (JoinStep step : steps) {
            if (step instanceof JoinStep.Test test
                    && test.position() == position
                    && test.key().equals(key)) {
                return true;
            }
        }
        return false;
    }

    /** What it costs if nothing else is done with its bindings but to insert them. */
    double costIfInserted() {
        return cost + rows * (INSERT + packedSize * ID_IN_A_SET);
    }

    /** How many rows of an atom match each binding that matches any. */
    double fanOut(int position, Columns key) {
        Profile profile = body.layout(position).profile();
        return profile.rows() / profile.distinct(key.toArray());
    }

    /**
     * Whether reading an atom through its primary index means going through many keys for each binding, to find the few whose sets have a
     * known value. An index costs the relation's size once, and this may cost it each time, whatever the estimates say.
     */
    boolean wouldSearchForItsKey(int position) {
        Layout layout = body.layout(position);
        Columns key = key(position);
        return !bound.isEmpty()
                && key.contains(layout.setColumn())
                && layout.profile().distinct(primaryKey(position).toArray())
                                / layout.profile()
                                        .distinct(
                                                key.without(layout.setColumn()).toArray())
                        > FEW_KEYS * fanOut(position, key);
    }

    /** The share of the bindings that an atom has some row for. */
    double shareMatching(int position, Columns key) {
        Profile profile = body.layout(position).profile();
        double share = 1;
        double combinations = 1;
        for (int column : key.toArray()) {
            int variable = body.arguments(position)[column];
            share *= variable < 0 ? 1 : Math.min(1, profile.distinct(column) / domain[variable]);
            combinations *= profile.distinct(column);
        }
        // Key columns tend to be correlated, so assuming independence would underestimate the matches. The square root
        // damps that.
        return key.size() < 2 ? share : share * Math.sqrt(Math.min(1, profile.distinct(key.toArray()) / combinations));
    }

    void scanRows(int position) {
        Columns key = key(position);
        Columns free = free(position);
        Profile profile = body.layout(position).profile();
        lookUp(position, key);
        cost += key.isEmpty() ? 0 : tableIndexCost(position);
        expand(fanOut(position, key) * skew(profile, key));
        readRows(position, key, free, null);
    }

    /**
     * A free column of an atom that two tests bound from both sides by known values, if sorting on it costs less than trying every row for
     * each binding.
     */
    JoinStep.@Nullable Range range(int position) {
        Layout layout = body.layout(position);
        if (!layout.finished()
                || layout.indexShare() == Layout.ON_DISK
                || rows * fanOut(position, key(position)) <= sortCost(position)) {
            return null;
        }
        for (int column : free(position).toArray()) {
            Term low = limit(body.term(position, column), true);
            Term high = limit(body.term(position, column), false);
            if (low != null && high != null) {
                return new JoinStep.Range(column, low, high);
            }
        }
        return null;
    }

    /** A known value that a test before the next barrier puts below the term, or above it. */
    private @Nullable Term limit(Term term, boolean below) {
        for (int position = done.nextClearBit(0);
                position < body.size() && !body.isBarrier(position);
                position = done.nextClearBit(position + 1)) {
            if (body.order.get(position) instanceof Condition test
                    && test.comparison().isOrdering()) {
                boolean termOnRight = test.comparison().accepts(-1) == below;
                if (term.equals(termOnRight ? test.right() : test.left())
                        && (termOnRight ? test.left() : test.right()) instanceof Term other
                        && (other instanceof Constant
                                || (body.variables.contains(other) && bound.get(body.variables.indexOf(other))))) {
                    return other;
                }
            }
        }
        return null;
    }

    /** Nothing tells how wide a range is, so it is taken to hold the root of the rows. */
    void scanRange(int position, JoinStep.Range range) {
        Columns key = key(position);
        Columns free = free(position);
        lookUp(position, key);
        cost += sortCost(position) + rows * LOOK_UP * Math.log(1 + fanOut(position, key));
        expand(Math.sqrt(fanOut(position, key)));
        readRows(position, key, free, range);
    }

    private void readRows(int position, Columns key, Columns free, JoinStep.@Nullable Range range) {
        steps.add(new JoinStep.Scan(position, JoinStep.Form.ROWS, key, free, Layout.TABLE, range));
        bind(position, free);
        noteRepeats(position, Columns.all(body.arguments(position).length));
        done.set(position);
    }

    private double sortCost(int position) {
        Layout layout = body.layout(position);
        return layout.profile().rows() * SORT_A_ROW * layout.indexShare();
    }

    /** Reads the given columns of the keys that match, and opens their sets. */
    void scanSets(int position, JoinStep.Form form, Columns key, Columns columns, int setColumn) {
        Profile profile = body.layout(position).profile();
        Columns wholeKey = key.union(columns);
        lookUp(position, key);
        cost += indexCost(position, wholeKey, setColumn);
        double keys = profile.distinct(wholeKey.toArray());
        if (!columns.isEmpty()) {
            cost += key.isEmpty()
                    ? 0
                    : keys * INDEX_A_ROW * body.layout(position).indexShare();
            expand(Math.max(1, keys / profile.distinct(key.toArray())) * skew(profile, key));
        }
        steps.add(new JoinStep.Scan(position, form, key, columns, setColumn));
        bind(position, columns);
        noteRepeats(position, columns);
        if (setColumn < 0 || body.arguments(position)[setColumn] == JoinBody.IGNORED) {
            done.set(position);
        } else {
            openColumn[position] = setColumn;
            openSize[position] =
                    Math.max(1, profile.distinct(wholeKey.with(setColumn).toArray()) / keys)
                            * (columns.isEmpty() ? skew(profile, key) : 1);
        }
    }

    /** Opens the set of an atom's values in one column, and leaves its other free columns for later. */
    void openSet(int position, int column) {
        projected.set(position, free(position).size() > 1);
        scanSets(position, JoinStep.Form.SETS, key(position), Columns.NONE, column);
    }

    /** Asks whether an atom has any row with the values that are there. That is all it needs, if it has no free column. */
    void test(int position) {
        Layout layout = body.layout(position);
        Columns key = key(position);
        if (body.isPositiveAtom(position)) {
            lookUp(position, key);
        } else {
            cost += rows * LOOK_UP;
            rows *= Math.max(1 - shareMatching(position, key), 1 - SHARE_PASSING_A_TEST);
        }
        cost += testIndexCost(position, key);
        steps.add(new JoinStep.Test(
                position, layout.isTable() ? JoinStep.Form.ROWS : JoinStep.Form.SETS, key, layout.setColumn()));
        done.set(position, free(position).isEmpty());
    }

    double testIndexCost(int position, Columns key) {
        Layout layout = body.layout(position);
        if (layout.isTable()) {
            return tableIndexCost(position);
        } else if (key.contains(layout.setColumn())) {
            return indexCost(position, key.without(layout.setColumn()), layout.setColumn());
        }
        Columns primary = primaryKey(position);
        return key.equals(primary)
                ? 0
                : layout.profile().distinct(primary.toArray()) * INDEX_A_ROW * layout.indexShare();
    }

    /** Tests an atom's open set for the value that its term now has. */
    void member(int position) {
        int variable = openVariable(position);
        double values = body.layout(position).profile().distinct(openColumn[position]);
        cost += rows * LOOK_UP;
        rows *= Math.sqrt(
                Math.min(1, openSize[position] / (variable < 0 ? values : Math.max(values, domain[variable]))));
        steps.add(new JoinStep.Member(position, body.term(position, openColumn[position])));
        close(position);
    }

    /** Intersects all sets that are open for the variable, without those of some negated atoms and under some tests. */
    void meet(int variable, List<Integer> negations, List<Integer> tests, boolean packs) {
        List<Integer> within = new ArrayList<>();
        double smallest = smallestOpenSet(variable);
        double fewestValues = Double.POSITIVE_INFINITY;
        for (int position = 0; position < body.size(); position++) {
            if (openColumn[position] != NOT_OPEN && openVariable(position) == variable) {
                within.add(position);
                fewestValues =
                        Math.min(fewestValues, body.layout(position).profile().distinct(openColumn[position]));
            }
        }
        double size = smallest;
        boolean skippedSmallest = false;
        for (int position : within) {
            double values = body.layout(position).profile().distinct(openColumn[position]);
            size *= !skippedSmallest && openSize[position] == smallest
                    ? 1
                    : Math.sqrt(Math.min(1, openSize[position] / values));
            skippedSmallest |= openSize[position] == smallest;
            close(position);
        }
        List<JoinStep.Scan> without = new ArrayList<>();
        for (int position : negations) {
            int column = body.columnOf(position, variable);
            without.add(new JoinStep.Scan(position, JoinStep.Form.SETS, key(position), Columns.NONE, column));
            cost += rows * LOOK_UP + indexCost(position, key(position), column);
            done.set(position);
        }
        tests.forEach(done::set);
        cost += rows * (1 + smallest * ID_IN_A_SET * (within.size() + without.size() + tests.size()));
        boolean binds = !packs && isLive(variable);
        steps.add(new JoinStep.Meet(body.variables.get(variable), within, without, tests, binds));
        if (binds) {
            expand(size);
            bound.set(variable);
            domain[variable] = Math.max(1, fewestValues);
        } else {
            rows *= Math.min(1, size);
            packedSize = packs ? size : packedSize;
        }
    }

    void evaluate(int position) {
        Literal literal = body.order.get(position);
        cost += rows * LOOK_UP;
        double values = 1;
        BitSet inputs = body.inputs(position);
        for (int variable = inputs.nextSetBit(0); variable >= 0; variable = inputs.nextSetBit(variable + 1)) {
            values *= domain[variable];
        }
        BitSet variables = body.mentioned(position);
        int target = literal instanceof Assignment assignment ? body.variables.indexOf(assignment.target()) : -1;
        if (target >= 0 && !bound.get(target)) {
            domain[target] = Math.max(1, Math.min(rows, values));
        } else if (!(literal instanceof Assignment test) || !isImplied(test)) {
            rows *= SHARE_PASSING_A_TEST;
        } else {
            done.set(position);
            return;
        }
        steps.add(new JoinStep.Evaluate(position));
        bound.or(variables);
        done.set(position);
    }

    /** A record that has been built need not be taken apart, nor one built that has been taken apart. */
    private boolean isImplied(Assignment assignment) {
        if (!(assignment.value() instanceof Call call
                && call.operation() instanceof Builtin function
                && function.isOnRecords())) {
            return false;
        }
        List<Literal> known = done.stream().mapToObj(body.order::get).toList();
        return function == Builtin.RECORD
                ? call.arguments().stream().allMatch(Term.class::isInstance)
                        && known.containsAll(RecordParts.of(assignment))
                : known.stream()
                        .anyMatch(other -> other instanceof Assignment built
                                && built.value() instanceof Call pattern
                                && pattern.operation() == Builtin.RECORD
                                && RecordParts.of(built).contains(assignment));
    }

    /** If a variable has gone out of use, bindings may now repeat. */
    void dropRepeats() {
        int dead = 0;
        double combinations = 1;
        for (int variable = bound.nextSetBit(0); variable >= 0; variable = bound.nextSetBit(variable + 1)) {
            boolean live = isLive(variable);
            dead += live ? 0 : 1;
            combinations *= live ? domain[variable] : 1;
        }
        boolean anyOpen = hasOpenSet();
        // The rows of one scan each have a set of their own, and so cannot repeat.
        if (dead != deadBefore && !(anyOpen && steps.size() == 1)) {
            steps.add(new JoinStep.DropRepeats());
            rows = anyOpen || packedSize > 0 ? rows : Math.min(rows, combinations);
            deadBefore = dead;
        }
    }

    /** What it costs to build the index, if that is not the relation's primary one. */
    double indexCost(int position, Columns key, int setColumn) {
        Layout layout = body.layout(position);
        boolean sameSets = setColumn == layout.setColumn();
        if (sameSets && key.equals(primaryKey(position))) {
            return 0;
        }
        return (1 + layout.profile().rows()) * INDEX_A_ROW * (sameSets ? ID_IN_A_SET : 1) * layout.indexShare();
    }

    Columns primaryKey(int position) {
        return Columns.all(body.arguments(position).length)
                .without(body.layout(position).setColumn());
    }

    private double tableIndexCost(int position) {
        Layout layout = body.layout(position);
        return layout.profile().rows() * INDEX_A_TABLE_ROW * Math.min(1, layout.indexShare());
    }

    private boolean isLive(int variable) {
        for (int position = done.nextClearBit(0); position < body.size(); position = done.nextClearBit(position + 1)) {
            if ((openColumn[position] == NOT_OPEN || projected.get(position))
                    ? body.mentioned(position).get(variable)
                    : openVariable(position) == variable) {
                return true;
            }
        }
        return body.inHead.get(variable);
    }

    /** An atom whose set was only a projection has more columns to give, and is read again. */
    private void close(int position) {
        openColumn[position] = NOT_OPEN;
        done.set(position, !projected.get(position));
        projected.clear(position);
    }

    private Columns columns(int position, boolean withValue) {
        Columns found = Columns.NONE;
        int[] arguments = body.arguments(position);
        for (int column = 0; column < arguments.length; column++) {
            int variable = arguments[column];
            if (variable != JoinBody.IGNORED && (variable == JoinBody.CONSTANT || bound.get(variable)) == withValue) {
                found = found.with(column);
            }
        }
        return found;
    }

    private void lookUp(int position, Columns key) {
        cost += rows * LOOK_UP;
        rows *= shareMatching(position, key);
        for (int column : key.toArray()) {
            int variable = body.arguments(position)[column];
            if (variable >= 0) {
                domain[variable] = Math.min(
                        domain[variable], body.layout(position).profile().distinct(column));
            }
        }
    }

    private void expand(double fanOut) {
        rows *= fanOut;
        cost += rows;
    }

    /**
     * Scales the average rows per key, since bindings favour frequent keys. They come from other relations, so only the root
     * of the skew counts.
     */
    private static double skew(Profile profile, Columns key) {
        return key.isEmpty() ? 1 : Math.sqrt(profile.skew(key.toArray()));
    }

    private void bind(int position, Columns columns) {
        for (int column : columns.toArray()) {
            int variable = body.arguments(position)[column];
            if (variable >= 0 && !bound.get(variable)) {
                bound.set(variable);
                domain[variable] = body.layout(position).profile().distinct(column);
            }
        }
    }

    private void noteRepeats(int position, Columns enumerated) {
        for (int column : enumerated.toArray()) {
            deadBefore = body.arguments(position)[column] == JoinBody.IGNORED ? -1 : deadBefore;
        }
    }
}
