package dev.hornbeam.engine.plan;

import static java.util.stream.Collectors.toSet;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.transform.Inlining;
import dev.hornbeam.transform.Pass;
import dev.hornbeam.transform.Rewriting;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Makes a query's plan. It goes from the query down, since a group's method depends on how it is called, and then arranges the
 * groups that run bottom-up into stages.
 */
public final class Planner {
    /** Rules that look up a constant, and are expected to have no more solutions than this, are quickest as goals. */
    public static final double FEW_SOLUTIONS = 4096;

    /** Which rewritten recursions an evaluator takes as goals. Any other gets magic sets, on the rules as they were written. */
    public interface GoalForms {
        GoalForms ALL = group -> true;

        boolean include(Program group);
    }

    /**
     * What the user and the evaluator ask of a plan.
     *
     * @param extras the special kinds of stage that the evaluator can run
     */
    public record Options(Strategy strategy, Set<Pass> skipped, GoalForms forms, Set<Stage.Extra> extras) {
        public static final Options STANDARD = new Options(Strategy.AUTO, Set.of());

        public Options(Strategy strategy, Set<Pass> skipped) {
            this(strategy, skipped, GoalForms.ALL, Set.of(Stage.Extra.values()));
        }
    }

    private final Question question;
    private final CheckedProgram checked;
    private final Set<Predicate> finished;
    private final Set<Predicate> wholeAnyway;
    private final Program program;
    private final Options options;
    private final Passing passing;
    private final Modes modes;
    private final Estimates estimates;

    /** The groups of the program, each after those that it calls. */
    private final List<Set<Predicate>> members;

    private final CallCosts costs;
    private final Map<Predicate, Set<Adorned>> calls = new HashMap<>();

    /** The predicate that serves each call; it may take fewer bindings than the call has. */
    private final Map<Predicate, Predicate> servedBy = new HashMap<>();

    private Planner(Question question, Passing passing, Set<Predicate> finished, Statistics statistics) {
        this.question = question;
        this.finished = finished;
        this.checked = finished.isEmpty()
                ? question.checked()
                : question.checked().withFinished(finished, question.goal().of());
        Estimates written = Estimates.of(checked, checked.normalised(), statistics);
        this.program = Grounding.apply(Inlining.apply(
                withGoal(checked.normalised(), question.goal()),
                view -> question.checked().isInline(view.predicate()) || keepsNearlyEveryRow(view, written)));
        this.options = question.options();
        this.passing = passing;
        this.wholeAnyway = new HashSet<>(question.later().wantWhole());
        this.modes = new Modes(program, null);
        this.estimates = Estimates.of(checked, program, statistics);
        this.members = program.groups();
        this.costs = new CallCosts(program, members, modes, estimates);
    }

    public static Plan plan(CheckedProgram checked, Query query, Options options, Statistics statistics) {
        Plan plan = fromRules(checked, query, options, statistics);
        return checked.materialized().isEmpty() ? plan : KeptReads.plan(plan, options, statistics);
    }

    static Plan fromRules(CheckedProgram checked, Query query, Options options, Statistics statistics) {
        return among(checked, query, options, Set.of(), LaterQueries.NONE, statistics);
    }

    /** Plans one of several queries. Those before it have {@code finished} some relations, which it reads as tables. */
    public static Plan among(
            CheckedProgram checked,
            Query query,
            Options options,
            Set<Predicate> finished,
            LaterQueries later,
            Statistics statistics) {
        return plan(
                new Question(checked, query, query.goal(), options, later),
                options.strategy() == Strategy.GOAL ? Passing.ALWAYS : Passing.WHERE_IT_PAYS,
                finished,
                statistics);
    }

    /** Plans for any number of calls of one predicate with one binding, which must be safe. */
    public static Plan forCalls(CheckedProgram checked, Predicate predicate, Binding binding, Statistics statistics) {
        List<Term> arguments = Term.variables(predicate.arity());
        Predicate caller = new Predicate.Answer(checked.queries().size(), predicate.arity());
        Rule call = new Rule(
                new Atom(caller, arguments),
                List.of(new Atom(predicate, arguments)),
                checked.clauses().get(checked.clauses().size() - 1).origin());
        Question question = new Question(
                checked.withRules(checked.normalised()
                        .redefine(Map.of(caller, List.of(call)))
                        .definitions()),
                new Query(caller, List.of(), predicate.userName()),
                new Adorned(caller, binding),
                Options.STANDARD,
                LaterQueries.NONE);
        return plan(question, Passing.ALWAYS, Set.of(), statistics);
    }

    /** What the rules and the statistics suggest of one of a program's relations. */
    public static Profile profile(CheckedProgram checked, String relation, Statistics statistics) {
        Relation known = checked.relation(relation);
        return Estimates.of(checked, checked.normalised(), statistics)
                .of(known.hasRules() ? known.predicate() : known.stored());
    }

    /** A plan in which other groups, for the same predicates, take the place of a plan's own. */
    public static Plan withGroups(Plan plan, List<Group> groups, Statistics statistics) {
        Estimates estimates = Estimates.of(plan.program(), plan.program().normalised(), statistics);
        List<Stage> stages = StagePlanner.plan(groups, plan.answer(), Set.of(), estimates, Set.of());
        return new Plan(
                plan.program(),
                plan.query(),
                groups,
                stages,
                ProcedurePlan.of(groups),
                WalkPlan.of(groups),
                plan.answer(),
                plan.modes(),
                plan.storedRelations(),
                plan.shared(),
                plan.narrowed(),
                plan.alternatives(),
                List.of(),
                null);
    }

    static Plan plan(Question question, Passing passing, Set<Predicate> finished, Statistics statistics) {
        return new Planner(question, passing, finished, statistics).plan();
    }

    /** Whether a rule only drops some columns of a table, and few of its rows become one. */
    private static boolean keepsNearlyEveryRow(Rule view, Estimates estimates) {
        if (view.body().size() != 1
                || !(view.body().get(0) instanceof Atom atom && atom.predicate() instanceof Stored)
                || atom.variables().size() != atom.arguments().size()) {
            return false;
        }
        int[] kept = IntStream.range(0, atom.arguments().size())
                .filter(column -> view.head().arguments().contains(atom.argument(column)))
                .toArray();
        return Cardinality.fanOut(estimates.of(atom.predicate()), kept) <= 2;
    }

    /** A query that only lists a derived relation, perhaps under other names, is answered by that relation. */
    private static Program withGoal(Program program, Adorned goal) {
        List<Predicate> aliases = program.aliases(goal.of());
        return program.withGoals(List.of(new Adorned(aliases.get(aliases.size() - 1), goal.binding())));
    }

    private Plan plan() {
        Adorned goal = program.goals().get(0);
        request(goal);

        List<Group> chosen = new ArrayList<>();
        for (int i = members.size() - 1; i >= 0; i--) {
            plan(members.get(i)).ifPresent(chosen::add);
        }
        Collections.reverse(chosen);
        Adorned answer = (Adorned) servedBy.getOrDefault(goal, goal);
        List<Group> linked = link(chosen, answer);
        Set<Predicate> shared = shared(linked);
        WholeGroups.Refined refined = WholeGroups.refine(linked, answer, shared);
        List<Group> groups = refined.groups();
        return new Plan(
                checked,
                question.query(),
                groups,
                StagePlanner.plan(groups, answer, shared, estimates, options.extras()),
                ProcedurePlan.of(groups),
                WalkPlan.of(groups),
                answer,
                modes,
                checked.withRules(program.definitions())
                        .relationsReadBy(members.stream().flatMap(Set::stream).toList()),
                shared,
                refined.narrowed(),
                new Alternatives(question, passing, groups, answer, modes, estimates),
                List.of(),
                null);
    }

    /** The relations that are finished or will be, and that later queries read. */
    private Set<Predicate> shared(List<Group> groups) {
        Set<Predicate> available = new HashSet<>(finished);
        for (Group group : groups) {
            for (Predicate predicate : group.isWhole() ? group.predicates() : Set.<Predicate>of()) {
                if (predicate instanceof Adorned whole && whole.of() instanceof Named) {
                    available.add(whole.of());
                }
            }
        }
        return question.later().read(available).stream()
                .filter(available::contains)
                .<Predicate>map(Adorned::whole)
                .collect(toSet());
    }

    private void request(Adorned call) {
        if (call.isWhole() && passing == Passing.WHERE_IT_PAYS && modes.isSelfSufficient(call.of())) {
            wholeAnyway.addAll(costs.groupOf(call.of()));
        }
        calls.computeIfAbsent(call.of(), unused -> new LinkedHashSet<>()).add(call);
    }

    private Optional<Group> plan(Set<Predicate> predicates) {
        List<Adorned> entries = predicates.stream()
                .flatMap(member -> calls.getOrDefault(member, Set.of()).stream())
                .toList();
        if (entries.isEmpty()) {
            return Optional.empty();
        }
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        predicates.forEach(member -> definitions.put(member, program.rulesOf(member)));
        Group group = new GroupPlanner(
                        new Program(definitions, program.coinductive(), entries),
                        modes,
                        Rewriting.forQuery(modes, this::view, costs),
                        options,
                        passing,
                        estimates,
                        costs,
                        wholeAnyway)
                .plan();
        for (int i = 0; i < entries.size(); i++) {
            servedBy.put(entries.get(i), group.rules().goals().get(i).of());
        }
        for (Predicate callee : group.callees()) {
            if (callee instanceof Adorned call) {
                request(call);
            }
        }
        return Optional.of(group);
    }

    private Optional<List<Rule>> view(Predicate predicate) {
        List<Rule> rules = program.rulesOf(predicate);
        boolean selects = program.defines(predicate)
                && program.isPlain(Set.of(predicate))
                && modes.isSelfSufficient(predicate)
                && rules.stream()
                        .allMatch(rule -> rule.atoms().size() == 1
                                && rule.leadingAtom()
                                        .filter(atom -> atom.predicate() instanceof Stored)
                                        .isPresent());
        return selects ? Optional.of(rules) : Optional.empty();
    }

    /** Points each call at the predicate that serves it. */
    private List<Group> link(List<Group> groups, Predicate answer) {
        Set<Predicate> solvedAsGoals = new HashSet<>();
        List<Group> linked = new ArrayList<>();
        for (Group unlinked : groups) {
            Program own = unlinked.rules();
            Group group = unlinked.with(own.mapRules(rule ->
                    rule.rename(called -> own.defines(called) ? called : servedBy.getOrDefault(called, called))));
            if (options.strategy() == Strategy.AUTO
                    && passing != Passing.WHERE_NEEDED
                    && group.method() == Group.Method.SEMI_NAIVE
                    && !group.rules().rules().isEmpty()
                    && !group.hasGate()
                    && group.rules().rules().stream().allMatch(rule -> startsFromBindings(rule, own, solvedAsGoals))) {
                group = group.with(Group.Method.GOAL_TERMINATION, "it starts from bound values");
            }
            if (group.method() == Group.Method.GOAL_TERMINATION) {
                solvedAsGoals.addAll(group.predicates());
            }
            linked.add(group);
        }
        // A selection that only whole relations read is better held whole too, since its size is then known.
        Set<Predicate> streamed = new HashSet<>(Set.of(answer));
        linked.stream().filter(group -> !group.isWhole()).forEach(group -> streamed.addAll(group.callees()));
        for (int place = 0; place < groups.size(); place++) {
            if (groups.get(place).onlySelects()
                    && groups.get(place).callees().stream().allMatch(Stored.class::isInstance)
                    && Collections.disjoint(groups.get(place).predicates(), streamed)) {
                linked.set(place, groups.get(place));
            }
        }
        return linked;
    }

    /** Whether a rule without recursion or aggregates makes a bound call that may be a search, or finds a few rows from a constant. */
    private boolean startsFromBindings(Rule rule, Program group, Set<Predicate> solvedAsGoals) {
        if (!rule.aggregates().isEmpty() || !group.callsIn(rule).isEmpty()) {
            return false;
        }
        boolean anchored = false;
        boolean readsWhole = false;
        for (Atom atom : rule.positiveAtoms()) {
            boolean isGoal = solvedAsGoals.contains(atom.predicate());
            if (isGoal && !atom.predicate().isWhole()) {
                return true;
            }
            anchored |= isGoal
                    || atom.arguments().stream().anyMatch(Constant.class::isInstance)
                    || (atom.predicate() instanceof Stored
                            && estimates.of(atom.predicate()).rows() == 1);
            readsWhole |= !isGoal && !(atom.predicate() instanceof Stored);
        }
        return anchored
                && !readsWhole
                && Estimates.solutions(rule, estimates::ofWritten).rows() <= FEW_SOLUTIONS;
    }
}
