package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the passes know of the world around a program, and where they say what they left alone. */
public final class Rewriting {
    /** A rewrite that was not made. */
    public record PassedOver(Pass pass, String predicates, String reason) implements Serializable {
        @Override
        public String toString() {
            return pass.id() + " is passed over for " + predicates + ": " + reason;
        }
    }

    private static final int NORMAL_FORM_RULES = 20_000;
    private static final int NAMES_SHOWN = 5;

    private final @Nullable Modes outer;
    private final Function<Predicate, Optional<List<Rule>>> views;
    private final BodyPlanner planner;
    private final Set<PassedOver> passedOver = new LinkedHashSet<>();

    private Rewriting(@Nullable Modes outer, Function<Predicate, Optional<List<Rule>>> views, BodyPlanner planner) {
        this.planner = planner;
        this.outer = outer;
        this.views = views;
    }

    /** For a whole program, rewritten as far as it can be. */
    public static Rewriting forNormalForm() {
        return new Rewriting(null, unused -> Optional.empty(), BodyPlanner.BY_SHAPE);
    }

    /**
     * For one group of a query, rewritten only where that pays.
     *
     * @param views the rules of those predicates outside the group that merely select from a table
     */
    public static Rewriting forQuery(
            Modes outer, Function<Predicate, Optional<List<Rule>>> views, BodyPlanner planner) {
        return new Rewriting(outer, views, planner);
    }

    public List<PassedOver> passedOver() {
        return List.copyOf(passedOver);
    }

    /** The user's names for some predicates, cut short if they are many. */
    public static String names(Collection<Predicate> predicates) {
        List<String> names =
                predicates.stream().map(Predicate::userName).distinct().toList();
        String shown = String.join(", ", names.subList(0, Math.min(NAMES_SHOWN, names.size())));
        return names.size() > NAMES_SHOWN ? shown + " and " + (names.size() - NAMES_SHOWN) + " more" : shown;
    }

    BodyPlanner planner() {
        return planner;
    }

    boolean isForQuery() {
        return outer != null;
    }

    Modes modes(Program program) {
        return new Modes(program, outer);
    }

    Optional<List<Rule>> view(Predicate predicate) {
        return views.apply(predicate);
    }

    /** The most rules that a pass may make out of {@code before}. */
    int budget(int before) {
        return isForQuery() ? 64 + 4 * before : NORMAL_FORM_RULES + before;
    }

    public void passOver(Pass pass, Collection<Predicate> predicates, String reason) {
        passedOver.add(new PassedOver(pass, names(predicates), reason));
    }

    void overBudget(Pass pass, Collection<Predicate> predicates, int budget) {
        passOver(
                pass,
                predicates,
                "the result would pass the budget of " + budget + " rules, or " + Rule.MAX_BODY + " literals in one");
    }

    /** The sets of predicates that stand first in each other's rules, where a pass may touch them. */
    List<Set<Predicate>> leftRecursiveSets(Program program, Pass pass) {
        List<Set<Predicate>> found = new ArrayList<>();
        for (Set<Predicate> group : program.groups()) {
            Function<Predicate, List<Predicate>> corners = member ->
                    program.leftCorners(member).stream().filter(group::contains).toList();
            boolean plain = program.isPlain(group);
            for (Set<Predicate> set : Components.of(group, corners)) {
                Predicate member = set.iterator().next();
                if (set.size() == 1 && !corners.apply(member).contains(member)) {
                    continue;
                }
                if (plain) {
                    found.add(set);
                } else {
                    passOver(pass, set, "the recursion computes, aggregates, negates or is coinductive");
                }
            }
        }
        return found;
    }
}
