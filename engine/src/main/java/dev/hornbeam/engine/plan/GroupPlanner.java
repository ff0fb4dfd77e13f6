package dev.hornbeam.engine.plan;

import dev.hornbeam.engine.plan.Group.Method;
import dev.hornbeam.language.check.Monotonicity;
import dev.hornbeam.language.logic.Gate;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.transform.MagicSets;
import dev.hornbeam.transform.Pass;
import dev.hornbeam.transform.Rewriting;
import dev.hornbeam.transform.Specialiser;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Chooses the method for one group of mutually recursive predicates, and rewrites its rules for that method. */
final class GroupPlanner {
    private final Program written;
    private final Set<Predicate> members;
    private final List<Rule> rules;
    private final boolean recursive;
    private final boolean inventsValues;
    private final Modes outer;
    private final Rewriting rewriting;
    private final Planner.Options options;
    private final Passing passing;
    private final Estimates estimates;
    private final CallCosts costs;
    private final Set<Predicate> wholeAnyway;

    GroupPlanner(
            Program written,
            Modes outer,
            Rewriting rewriting,
            Planner.Options options,
            Passing passing,
            Estimates estimates,
            CallCosts costs,
            Set<Predicate> wholeAnyway) {
        this.wholeAnyway = wholeAnyway;
        this.costs = costs;
        this.written = written;
        this.members = written.definitions().keySet();
        this.rules = written.rules();
        this.recursive = written.isRecursive(members);
        this.inventsValues = recursive && rules.stream().anyMatch(this::recursesThroughAssignment);
        this.outer = outer;
        this.rewriting = rewriting;
        this.options = options;
        this.passing = passing;
        this.estimates = estimates;
    }

    Group plan() {
        Strategy strategy = options.strategy();
        boolean selfSufficient = members.stream().allMatch(outer::isSelfSufficient);
        boolean keepsBest = rules.stream().anyMatch(Rule::keepsBest);
        boolean wantedWhole = selfSufficient && isWantedWhole();
        Optional<Gate> gate = Program.gateIn(members);
        if (recursive && members.stream().anyMatch(written.coinductive()::contains)) {
            return group(Method.GREATEST_FIXPOINT, "it is coinductive", Specialiser.reordering(written, outer));
        } else if (written.needsSettling(members)) {
            return group(Method.SETTLING, "it is acyclic", Grounding.specialise(written, outer));
        } else if (gate.isPresent()) {
            String reason = "it has " + gate.get().feature();
            return selfSufficient
                    ? group(Method.SEMI_NAIVE, reason, whole(written, outer))
                    : group(Method.MAGIC_SETS, reason, MagicSets.apply(Specialiser.reordering(written, outer, costs)));
        } else if (!keepsBest
                && rules.stream().anyMatch(rule -> !rule.aggregates().isEmpty())) {
            return group(
                    Method.AGGREGATION,
                    "it aggregates",
                    wantedWhole
                            ? Specialiser.whole(written, outer)
                            : shared(Specialiser.reordering(written, outer, costs)));
        } else if (keepsBest
                && selfSufficient
                && Monotonicity.doubtfulRule(rules).isPresent()) {
            return bottomUp(true, "its min or max may not be monotone, so it is computed whole");
        } else if (keepsBest) {
            return bottomUp(wantedWhole, "a min or max keeps only the best row");
        } else if (inventsValues) {
            return bottomUp(wantedWhole, "its recursion computes new values, so its rounds are counted");
        } else if (strategy == Strategy.BOTTOM_UP) {
            return bottomUp(wantedWhole, "that strategy was asked for");
        } else if (strategy == Strategy.AUTO && wantedWhole) {
            return bottomUp(true, "its rows are wanted whole");
        }
        Program goals = shared(forGoals());
        if (recursive && !options.forms().include(goals)) {
            return bottomUp(wantedWhole, "this evaluator takes no goals of its form");
        }
        return group(
                Method.GOAL_TERMINATION,
                strategy == Strategy.GOAL
                        ? "that strategy was asked for"
                        : written.goals().stream().allMatch(Predicate::isWhole)
                                ? "its own rules call one another with bound arguments"
                                : "it is called with bound arguments",
                goals);
    }

    /**
     * Under {@link Passing#ALWAYS}, a call without bindings asks for the whole group only if its predicate has the group's
     * highest arity.
     */
    private boolean isWantedWhole() {
        int widest = members.stream().mapToInt(Predicate::arity).max().orElse(0);
        return passing == Passing.WHERE_NEEDED
                || (passing == Passing.WHERE_IT_PAYS && !Collections.disjoint(members, wholeAnyway))
                || written.goals().stream()
                        .anyMatch(call -> call.isWhole() && (passing != Passing.ALWAYS || call.arity() == widest));
    }

    private boolean recursesThroughAssignment(Rule rule) {
        return rule.body().stream().anyMatch(Assignment.class::isInstance)
                && rule.atoms().stream().anyMatch(atom -> members.contains(atom.predicate()));
    }

    private Group bottomUp(boolean whole, String reason) {
        Program linear = recursive ? run(List.of(Pass.LINEARISE)) : written;
        Modes modes = modesOf(linear);
        if (!whole) {
            return group(
                    Method.MAGIC_SETS, reason, MagicSets.apply(shared(Specialiser.reordering(linear, modes, costs))));
        }
        return group(Method.SEMI_NAIVE, reason, whole(linear, modes));
    }

    private Program whole(Program program, Modes modes) {
        Program specialised = Specialiser.whole(program, modes);
        return passing == Passing.WHERE_IT_PAYS
                ? shared(BindingChoice.apply(specialised, modes, estimates, costs, wholeAnyway))
                : specialised;
    }

    private Program forGoals() {
        if (recursive && written.isPlain(members)) {
            Program rewritten = run(List.of(Pass.values()));
            Optional<Program> specialised = Specialiser.keepingOrder(rewritten, modesOf(rewritten));
            if (specialised.isPresent()) {
                return specialised.get();
            }
            rewriting.passOver(
                    Pass.ORDER,
                    members,
                    "the rewritten rules would leave a variable unbound, so the rules are kept as written");
        } else if (recursive) {
            rewriting.passOver(
                    Pass.LEFT_RECURSION, members, "the rules compute, and their guards must keep their places");
        }
        return Specialiser.reordering(written, outer, costs);
    }

    private Program shared(Program specialised) {
        return CallSharing.apply(specialised, costs);
    }

    private Program run(List<Pass> passes) {
        Program program = written;
        for (Pass pass : passes) {
            program = options.skipped().contains(pass) ? program : pass.apply(program, rewriting);
        }
        return program;
    }

    private Modes modesOf(Program rewritten) {
        return recursive ? new Modes(rewritten, outer) : outer;
    }

    private Group group(Method method, String reason, Program specialised) {
        return new Group(Rewriting.names(members), method, reason, specialised, rewriting.passedOver(), inventsValues);
    }
}
