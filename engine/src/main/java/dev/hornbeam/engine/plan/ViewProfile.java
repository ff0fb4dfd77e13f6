package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The profile of a predicate without recursion. Columns that come from one atom have no more values together than they have
 * there, which is often far fewer than their separate counts suggest.
 */
final class ViewProfile implements Profile {
    /** Views on views are looked through only so far, so that a long chain of them does not nest. */
    private static final int DEEPEST = 6;

    private final Profile independent;
    private final List<Rule> rules;
    private final Map<Predicate, Profile> inputs = new HashMap<>();
    private final Map<Columns, Double> known = new HashMap<>();
    private int depth;

    private ViewProfile(Profile independent, List<Rule> rules) {
        this.independent = independent;
        this.rules = rules;
    }

    /** {@code independent} is the guess that takes the columns to be unrelated. */
    static Profile of(Profile independent, List<Rule> rules, Function<Predicate, Profile> profiles) {
        ViewProfile view = new ViewProfile(independent, rules);
        for (Rule rule : rules) {
            for (Atom atom : rule.positiveAtoms()) {
                Profile input = profiles.apply(atom.predicate());
                view.inputs.put(atom.predicate(), input);
                view.depth = Math.max(view.depth, input instanceof ViewProfile lower ? lower.depth + 1 : 0);
            }
        }
        return view.depth > DEEPEST ? independent : view;
    }

    @Override
    public double rows() {
        return independent.rows();
    }

    @Override
    public double distinct(int[] columns) {
        if (columns.length < 2) {
            return independent.distinct(columns);
        }
        Columns asked = Columns.of(columns);
        Double values = known.get(asked);
        if (values == null) {
            values = Math.min(
                    independent.distinct(columns),
                    Math.max(
                            1,
                            rules.stream()
                                    .mapToDouble(rule -> distinct(rule, asked))
                                    .sum()));
            known.put(asked, values);
        }
        return values;
    }

    private double distinct(Rule rule, Columns asked) {
        double fewest = independent.distinct(asked.toArray());
        for (Atom atom : rule.positiveAtoms()) {
            Columns there = Columns.NONE;
            Columns elsewhere = Columns.NONE;
            for (int column : asked.toArray()) {
                int place = rule.aggregates().containsKey(column)
                        ? -1
                        : atom.arguments().indexOf(rule.head().argument(column));
                there = place < 0 ? there : there.with(place);
                elsewhere = place < 0 ? elsewhere.with(column) : elsewhere;
            }
            if (there.size() > 1) {
                double together = requireNonNull(inputs.get(atom.predicate())).distinct(there.toArray());
                fewest = Math.min(fewest, together * independent.distinct(elsewhere.toArray()));
            }
        }
        return fewest;
    }
}
