package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.engine.relation.SetIndex;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.transform.HandedOn;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the column that each relation of a stage holds as sets, once its inputs are there. A good one gets its values as sets from the relations that the rules
 * read, has many values, and is seldom a key that a reader looks up.
 */
public final class SetColumns implements Serializable {
    private static final long serialVersionUID = 1L;

    /** What calls with magic sets reach is not known beforehand, and is usually small. */
    static final Profile REACHED_BY_CALLS = Profile.ofSize(16);

    private static final double FOR_A_UNION = 4;
    private static final double FOR_AN_INTERSECTION = 3;
    private static final double FOR_A_LOOK_UP = -1;

    /** The most that a column gets for the size of its sets, which spares keys. */
    private static final double FOR_LARGE_SETS = 3;

    /** Handing on smaller sets than this is no gain. */
    private static final double SMALLEST_SET = 1.2;

    /** A column with fewer values makes no sets to speak of. */
    private static final double FEW_VALUES = 8;

    private static final double FOR_FEW_VALUES = -1000;

    private final List<Group> groups;
    private final Stage.@Nullable Split split;
    private final Map<Predicate, double[]> fromReaders;
    private volatile @Nullable Map<Predicate, Integer> decided;

    /** {@code fromReaders} are the {@link #votesOfReaders} of the whole plan. */
    SetColumns(List<Group> groups, Stage.@Nullable Split split, Map<Predicate, double[]> fromReaders) {
        this.groups = groups;
        this.split = split;
        this.fromReaders = fromReaders;
    }

    /** The first choice stands, since the joins that are remembered were planned for it. */
    public synchronized Map<Predicate, Integer> choose(Layout.Source inputs) {
        decided = expected(inputs);
        return decided;
    }

    /** What has been chosen, or else what would be. */
    Map<Predicate, Integer> expected(Layout.Source inputs) {
        Map<Predicate, Integer> known = decided;
        return known != null ? known : new Choice(inputs).chosen;
    }

    /** Guesses the profiles of the stage's own relations from those of its inputs. */
    Estimates estimates(Layout.Source inputs) {
        Map<Predicate, List<Rule>> definitions = new HashMap<>();
        groups.forEach(group -> definitions.putAll(group.rules().definitions()));
        Function<Predicate, Profile> outside = predicate -> {
            Layout input = inputs.of(predicate);
            return input == null ? REACHED_BY_CALLS : input.profile();
        };
        return new Estimates(new Program(definitions, Set.of(), List.of()), predicate -> {
            if (split == null || !predicate.equals(split.keys())) {
                return outside.apply(predicate);
            }
            double keys = split.sources().stream()
                    .mapToDouble(source -> outside.apply(source.predicate()).distinct(source.column()))
                    .max()
                    .orElse(1);
            return Profile.of(keys, new double[] {keys});
        });
    }

    /** For each column of a derived predicate, what its readers' look-ups count against it. */
    static Map<Predicate, double[]> votesOfReaders(List<Group> groups) {
        Map<Predicate, double[]> votes = new HashMap<>();
        groups.forEach(group -> group.rules().rules().forEach(rule -> noteLookUps(rule, votes)));
        return votes;
    }

    private final class Choice {
        final Map<Predicate, Integer> chosen = new HashMap<>();
        private final Layout.Source inputs;
        private final Function<Predicate, Profile> profiles;

        Choice(Layout.Source inputs) {
            this.inputs = inputs;
            this.profiles = estimates(inputs)::of;
            if (split != null) {
                set(split.keys(), 0);
            }
            groups.forEach(group -> choose(group, split == null ? Map.of() : split.columns()));
        }

        /** That of an input, or of a lower stratum. */
        private int of(Predicate predicate) {
            Integer own = chosen.get(predicate);
            return own != null ? own : requireNonNull(inputs.of(predicate)).setColumn();
        }

        private void set(Predicate predicate, int column) {
            chosen.put(predicate, column);
        }

        /** {@code keyColumns} are those that the group is split by, if it is. */
        private void choose(Group group, Map<Predicate, Integer> keyColumns) {
            boolean recursive = group.isRecursive();
            for (Predicate predicate : group.predicates()) {
                Set<Integer> aggregated = group.rules().aggregated(predicate);
                Integer key = keyColumns.get(predicate);
                if (!aggregated.isEmpty()) {
                    set(predicate, Collections.max(aggregated));
                } else if (predicate.arity() < 2) {
                    set(predicate, predicate.arity() == 0 ? SetIndex.NO_COLUMN : 0);
                } else if (group.method() == Group.Method.MAGIC_SETS) {
                    set(predicate, lastFreeColumn(predicate));
                } else if (recursive
                        && key != null
                        && !hasFewValues(predicate, key)
                        && !hasWideRowsForFewKeys(predicate, key)) {
                    set(predicate, inSplitRecursion(predicate, key, group));
                } else {
                    set(predicate, byVotes(predicate, group));
                }
            }
        }

        /**
         * In sets of the key, a block's keys move through the recursion together, many to a word. They cannot if another column that is
         * handed on tells them apart, and then the column that changes makes the larger sets.
         */
        private int inSplitRecursion(Predicate predicate, int key, Group group) {
            List<Integer> fixed = new ArrayList<>();
            int widest = key;
            for (int column = 0; column < predicate.arity() && predicate.arity() > 2; column++) {
                if (column == key) {
                    continue;
                }
                if (HandedOn.columns(group.rules(), group.predicates(), predicate, column)
                        .isPresent()) {
                    fixed.add(column);
                } else if (widest == key
                        || profiles.apply(predicate).distinct(column)
                                > profiles.apply(predicate).distinct(widest)) {
                    widest = column;
                }
            }
            List<Rule> exits = group.rules().rulesOf(predicate).stream()
                    .filter(rule -> group.rules().callsIn(rule).isEmpty())
                    .toList();
            boolean apart = !fixed.isEmpty()
                    && !exits.isEmpty()
                    && exits.stream().allMatch(exit -> tellsApart(exit, fixed, key));
            return apart ? widest : key;
        }

        /** Whether some atom of the rule has few values of the key for each value of the fixed columns. */
        private boolean tellsApart(Rule exit, List<Integer> fixed, int key) {
            Set<Term> others = new HashSet<>();
            fixed.forEach(column -> others.addAll(exit.head().argument(column).variables()));
            Set<Term> all = new HashSet<>(others);
            all.add(exit.head().argument(key));
            for (Atom atom : exit.positiveAtoms()) {
                if (atom.arguments().containsAll(all)) {
                    Profile profile = profiles.apply(atom.predicate());
                    if (profile.distinct(columnsOf(all, atom))
                            < FEW_VALUES * profile.distinct(columnsOf(others, atom))) {
                        return true;
                    }
                }
            }
            return false;
        }

        private static int[] columnsOf(Set<Term> terms, Atom atom) {
            return terms.stream().mapToInt(atom.arguments()::indexOf).sorted().toArray();
        }

        /** Calls look a predicate up by its bound columns. */
        private static int lastFreeColumn(Predicate predicate) {
            int[] free = predicate instanceof Adorned call ? call.binding().freePositions() : new int[0];
            return free.length == 0 ? predicate.arity() - 1 : free[free.length - 1];
        }

        private int byVotes(Predicate predicate, Group group) {
            double[] votes = fromReaders
                    .getOrDefault(predicate, new double[predicate.arity()])
                    .clone();
            Profile profile = profiles.apply(predicate);
            int best = 0;
            for (int column = 0; column < votes.length; column++) {
                for (Rule rule : group.rules().rulesOf(predicate)) {
                    votes[column] += forRule(rule, column, group);
                }
                votes[column] += hasFewValues(predicate, column) ? FOR_FEW_VALUES : 0;
                votes[column] += profile instanceof ViewProfile && predicate.arity() > 2
                        ? Math.min(FOR_LARGE_SETS, Math.log(setSize(profile, predicate.arity(), column)))
                        : 0;
                // Estimates that are close count as a tie, which goes to the later column.
                if (votes[column] > votes[best]
                        || (votes[column] == votes[best] && 2 * profile.distinct(column) >= profile.distinct(best))) {
                    best = column;
                }
            }
            return best;
        }

        private static double setSize(Profile profile, int arity, int column) {
            return Math.max(1, Cardinality.fanOut(profile, SetRelation.keyColumns(arity, column)));
        }

        /** Such keys seldom have the rest of a row in common, and are better run side by side. */
        private boolean hasWideRowsForFewKeys(Predicate predicate, int key) {
            return predicate.arity() > 2 && profiles.apply(predicate).distinct(key) <= Integer.SIZE;
        }

        private boolean hasFewValues(Predicate predicate, int column) {
            Profile profile = profiles.apply(predicate);
            return profile.distinct(column) < FEW_VALUES && profile.rows() > FEW_VALUES * FEW_VALUES;
        }

        private double forRule(Rule rule, int column, Group group) {
            Term value = rule.head().argument(column);
            int atoms = 0;
            boolean comesAsSet = false;
            for (Literal literal : rule.body()) {
                Atom atom = BodyOrder.callIn(literal);
                if (!(value instanceof Variable) || !literal.variables().contains(value)) {
                    continue;
                }
                if (atom == null ? literal.computes() : !atom.predicate().isWhole()) {
                    return 0;
                } else if (literal instanceof Atom positive) {
                    atoms++;
                    int place = positive.arguments().indexOf(value);
                    comesAsSet |= positive.predicate().equals(rule.predicate())
                            ? place == column
                            : group.predicates().contains(positive.predicate())
                                    || (of(positive.predicate()) == place
                                            && (chosen.containsKey(positive.predicate())
                                                    || setSize(
                                                                    profiles.apply(positive.predicate()),
                                                                    positive.arguments()
                                                                            .size(),
                                                                    place)
                                                            >= SMALLEST_SET));
                }
            }
            return !comesAsSet ? 0 : atoms == 1 ? FOR_A_UNION : FOR_AN_INTERSECTION;
        }
    }

    private static void noteLookUps(Rule rule, Map<Predicate, double[]> fromReaders) {
        List<Atom> atoms = rule.atoms();
        for (Atom atom : atoms) {
            for (int column = 0;
                    !(atom.predicate() instanceof Stored)
                            && column < atom.arguments().size();
                    column++) {
                Term term = atom.argument(column);
                int sharing = 0;
                for (Atom other : atoms) {
                    sharing += other.arguments().contains(term) ? 1 : 0;
                }
                if (term instanceof Constant || (term instanceof Variable && sharing > 1)) {
                    fromReaders.computeIfAbsent(atom.predicate(), called -> new double[called.arity()])[column] +=
                            FOR_A_LOOK_UP;
                }
            }
        }
    }
}
