package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The first steps of a join, with estimates of what they cost and how many bindings they give. Costs are in steps of an operator. A
 * key is taken to be as frequent as a random row's, since a join that is planned for too few rows loses far more than the reverse. */
final class PartialJoin {
    static final int NOT_OPEN = -1;

    private static final double LOOK_UP = 2;
    private static final double INSERT = 4;
    private static final double INDEX_A_ROW = 6;

    /** A table's index is quick to build, and is often there from an earlier query. */
    private static final double INDEX_A_TABLE_ROW = 0.2;

    /** The cost of an id in a set, of which several often share a word. */
    private static final double ID_IN_A_SET = 0.25;

    private static final double SORT_A_ROW = 12;
    private static final double FEW_KEYS = 4;

    final JoinBody body;
    final BitSet bound;
    final BitSet done;
    final List<JoinStep> steps;

    /** For each atom, the column whose set is open, or {@link #NOT_OPEN}. */
    final int[] openColumn;

    final Cardinality solutions;
    double cost;

    /** How many times over the join goes through its rows, with the same indexes. */
    final double runs;

    private final double[] openSize;

    /** By how much each open set is taken to be larger than that of an average key. */
    private final double[] openSkew;

    /** For each atom, the share of the bindings that it has let pass so far. Reading it again refuses only what it did not then. */
    private final double[] passed;

    /** The atoms whose open set leaves out some of their free columns. */
    private final BitSet projected;

    /** How many ids the packed variable has in each binding. */
    private double packedSize;

    /** How many variables had gone out of use when repeats were last dropped, or -1 if rows have been read with repeats. */
    private int deadBefore;

    PartialJoin(JoinBody body, double runs) {
        this.runs = runs;
        this.body = body;
        this.bound = new BitSet();
        this.done = new BitSet();
        this.projected = new BitSet();
        this.steps = new ArrayList<>();
        this.openColumn = new int[body.size()];
        this.openSize = new double[body.size()];
        this.openSkew = new double[body.size()];
        this.solutions = new Cardinality(body.variables, 1);
        this.passed = new double[body.size()];
        Arrays.fill(passed, 1);
        Arrays.fill(openColumn, NOT_OPEN);
    }

    PartialJoin(PartialJoin other) {
        this.runs = other.runs;
        this.body = other.body;
        this.bound = (BitSet) other.bound.clone();
        this.done = (BitSet) other.done.clone();
        this.projected = (BitSet) other.projected.clone();
        this.steps = new ArrayList<>(other.steps);
        this.openColumn = other.openColumn.clone();
        this.openSize = other.openSize.clone();
        this.openSkew = other.openSkew.clone();
        this.passed = other.passed.clone();
        this.solutions = new Cardinality(other.solutions);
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
        return cost + solutions.rows() * (INSERT + packedSize * ID_IN_A_SET);
    }

    /** How many rows of an atom match each binding that matches any. */
    double fanOut(int position, Columns key) {
        return Cardinality.fanOut(body.layout(position).profile(), key.toArray());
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
        return Math.min(
                1, solutions.shareMatching(body.arguments(position), profile, key.toArray()) / passed[position]);
    }

    void scanRows(int position) {
        Columns key = key(position);
        Columns free = free(position);
        Profile profile = body.layout(position).profile();
        lookUp(position, key);
        cost += key.isEmpty() ? 0 : tableIndexCost(position);
        expand(fanOut(position, key) * solutions.skew(body.arguments(position), profile, key.toArray()));
        readRows(position, key, free, null);
    }

    /** A range of an atom, if sorting it costs less than trying every row for each binding. */
    JoinStep.@Nullable Range range(int position) {
        Layout layout = body.layout(position);
        if (!layout.finished()
                || layout.indexShare() == Layout.ON_DISK
                || solutions.rows() * fanOut(position, key(position)) <= sortCost(position)) {
            return null;
        }
        return Ranges.of(body, position, free(position), bound, done);
    }

    /** Nothing tells how wide a range is, so it is taken to hold the root of the rows. */
    void scanRange(int position, JoinStep.Range range) {
        Columns key = key(position);
        Columns free = free(position);
        lookUp(position, key);
        cost += sortCost(position) + solutions.rows() * LOOK_UP * Math.log(1 + fanOut(position, key));
        expand(range.only() != null ? 1 : Math.sqrt(fanOut(position, key)));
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
        return layout.profile().rows() * SORT_A_ROW * layout.indexShare() / runs;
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
                    : keys * INDEX_A_ROW * body.layout(position).indexShare() / runs;
            expand(Math.max(1, keys / profile.distinct(key.toArray()))
                    * solutions.skew(body.arguments(position), profile, key.toArray()));
        }
        steps.add(new JoinStep.Scan(position, form, key, columns, setColumn));
        bind(position, columns);
        noteRepeats(position, columns);
        if (setColumn < 0 || body.arguments(position)[setColumn] == JoinBody.IGNORED) {
            done.set(position);
        } else {
            openColumn[position] = setColumn;
            openSkew[position] =
                    columns.isEmpty() ? solutions.skew(body.arguments(position), profile, key.toArray()) : 1;
            openSize[position] =
                    Math.max(1, profile.distinct(wholeKey.with(setColumn).toArray()) / keys) * openSkew[position];
        }
    }

    /** Says that each key of the delta, which has just been read, comes so many times with a part of its set. */
    void revisit(double times) {
        expand(times);
        openSize[0] = Math.max(1, openSize[0] / times);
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
            cost += solutions.rows() * LOOK_UP;
            solutions.scale(Math.max(1 - shareMatching(position, key), 1 - Cardinality.SHARE_PASSING_A_TEST));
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
                : layout.profile().distinct(primary.toArray()) * INDEX_A_ROW * layout.indexShare() / runs;
    }

    /** Tests an atom's open set for the value that its term now has. */
    void member(int position) {
        int variable = openVariable(position);
        double values = body.layout(position).profile().distinct(openColumn[position]);
        cost += solutions.rows() * LOOK_UP;
        solutions.scale(Math.sqrt(Math.min(
                1, openSize[position] / (variable < 0 ? values : Math.max(values, solutions.values(variable))))));
        steps.add(new JoinStep.Member(position, body.term(position, openColumn[position])));
        close(position);
    }

    /** Intersects all sets that are open for the variable, without those of some negated atoms and under some tests. */
    void meet(int variable, List<Integer> negations, List<Integer> tests, boolean packs) {
        List<Integer> within = new ArrayList<>();
        double fewestValues = Double.POSITIVE_INFINITY;
        for (int position = 0; position < body.size(); position++) {
            if (openColumn[position] != NOT_OPEN && openVariable(position) == variable) {
                within.add(position);
                fewestValues =
                        Math.min(fewestValues, body.layout(position).profile().distinct(openColumn[position]));
            }
        }
        for (int position : within.size() < 2 ? List.<Integer>of() : within) {
            // One binding seldom has frequent keys in several sets at once.
            openSize[position] /= Math.sqrt(openSkew[position]);
        }
        double smallest = within.stream()
                .mapToDouble(position -> openSize[position])
                .min()
                .orElseThrow();
        double size = smallest;
        boolean skippedSmallest = false;
        for (int position : within) {
            double values = body.layout(position).profile().distinct(openColumn[position]);
            double share = !skippedSmallest && openSize[position] == smallest
                    ? 1
                    : Math.sqrt(Math.min(1, openSize[position] / values));
            size *= share;
            passed[position] *= share;
            skippedSmallest |= openSize[position] == smallest;
            close(position);
        }
        List<JoinStep.Scan> without = new ArrayList<>();
        for (int position : negations) {
            int column = body.columnOf(position, variable);
            without.add(new JoinStep.Scan(position, JoinStep.Form.SETS, key(position), Columns.NONE, column));
            cost += solutions.rows() * LOOK_UP + indexCost(position, key(position), column);
            done.set(position);
        }
        tests.forEach(done::set);
        cost += solutions.rows() * (1 + smallest * ID_IN_A_SET * (within.size() + without.size() + tests.size()));
        boolean binds = !packs && isLive(variable);
        steps.add(new JoinStep.Meet(body.variables.get(variable), within, without, tests, binds));
        if (binds) {
            expand(size);
            bound.set(variable);
            solutions.bind(variable, fewestValues);
        } else {
            solutions.scale(Math.min(1, size));
            packedSize = packs ? size : packedSize;
        }
    }

    void evaluate(int position) {
        Literal literal = body.order.get(position);
        cost += solutions.rows() * LOOK_UP;

        BitSet variables = body.mentioned(position);
        int target = literal instanceof Assignment assignment ? body.variables.indexOf(assignment.target()) : -1;
        if (target >= 0 && !bound.get(target)) {
            solutions.bind(target, solutions.distinct(body.inputs(position)));
        } else if (!(literal instanceof Assignment test) || !body.isImplied(test, done)) {
            solutions.scale(Cardinality.SHARE_PASSING_A_TEST);
        } else {
            done.set(position);
            return;
        }
        steps.add(new JoinStep.Evaluate(position));
        bound.or(variables);
        done.set(position);
    }

    void solve(int position) {
        Assignment inverse = requireNonNull(body.inverse(position, bound));
        int unknown = body.variables.indexOf(inverse.target());
        cost += solutions.rows() * LOOK_UP;
        solutions.bind(unknown, solutions.distinct(body.mentioned(position)));
        steps.add(new JoinStep.Solve(position, inverse));
        bound.set(unknown);
        done.set(position);
    }

    /** If a variable has gone out of use, bindings may now repeat. */
    void dropRepeats() {
        BitSet live = new BitSet();
        for (int variable = bound.nextSetBit(0); variable >= 0; variable = bound.nextSetBit(variable + 1)) {
            live.set(variable, isLive(variable));
        }
        int dead = bound.cardinality() - live.cardinality();
        boolean anyOpen = hasOpenSet();
        // The rows of one scan each have a set of their own, and so cannot repeat.
        if (dead != deadBefore && !(anyOpen && steps.size() == 1)) {
            steps.add(new JoinStep.DropRepeats());
            if (!anyOpen && packedSize == 0) {
                solutions.project(live);
            }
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
        return (1 + layout.profile().rows()) * INDEX_A_ROW * (sameSets ? ID_IN_A_SET : 1) * layout.indexShare() / runs;
    }

    Columns primaryKey(int position) {
        return Columns.all(body.arguments(position).length)
                .without(body.layout(position).setColumn());
    }

    private double tableIndexCost(int position) {
        Layout layout = body.layout(position);
        return layout.profile().rows() * INDEX_A_TABLE_ROW * Math.min(1, layout.indexShare()) / runs;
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
        cost += solutions.rows() * LOOK_UP;
        double share = shareMatching(position, key);
        passed[position] *= share;
        solutions.scale(share);
        solutions.narrow(body.arguments(position), body.layout(position).profile(), key.toArray());
    }

    private void expand(double fanOut) {
        solutions.scale(fanOut);
        cost += solutions.rows();
    }

    private void bind(int position, Columns columns) {
        for (int column : columns.toArray()) {
            int variable = body.arguments(position)[column];
            if (variable >= 0 && !bound.get(variable)) {
                bound.set(variable);
                solutions.bind(variable, body.layout(position).profile().distinct(column));
            }
        }
    }

    private void noteRepeats(int position, Columns enumerated) {
        for (int column : enumerated.toArray()) {
            deadBefore = body.arguments(position)[column] == JoinBody.IGNORED ? -1 : deadBefore;
        }
    }
}
