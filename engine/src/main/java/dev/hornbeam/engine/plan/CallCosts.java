package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.transform.BodyPlanner;
import dev.hornbeam.transform.Pass;
import dev.hornbeam.transform.Rewriting;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Estimates what one call of a predicate costs, by finding the cheapest order for each of its rules. A recursion is unfolded a few
 * times, so that of two directions the one in which the data branches less comes out cheaper.
 */
final class CallCosts implements BodyPlanner {
    private static final int UNFOLDINGS = 4;
    private static final double WORK_OF_A_WHOLE_ROW = 8;

    /** Beyond these, a call is judged by the size of its relation alone, so that planning stays quick. */
    private static final int MOST_CALLS = 2000;

    private static final int DEEPEST_CALL = 24;

    /** The rows that a call gives, and those that it reads or makes on the way. */
    record Cost(double answers, double work) {}

    private record Call(Predicate predicate, Binding binding, int unfoldings) {}

    /** A group's rules as they will be searched. */
    private record Definition(Program rules, Modes modes) {}

    private final Program program;
    private final Modes modes;
    private final Estimates estimates;
    private final Map<Predicate, Set<Predicate>> groupOf = new HashMap<>();
    private final Set<Predicate> plain = new HashSet<>();
    private final Set<Predicate> recursing = new HashSet<>();
    private final Set<Predicate> recursingMutually = new HashSet<>();
    private final Map<Predicate, Definition> definitions = new HashMap<>();
    private final Map<Call, Cost> known = new HashMap<>();
    private int depth;

    /** The groups are those of the program, each after those that it calls. */
    CallCosts(Program program, List<Set<Predicate>> groups, Modes modes, Estimates estimates) {
        this.program = program;
        this.modes = modes;
        this.estimates = estimates;
        for (Set<Predicate> group : groups) {
            boolean isPlain = program.isPlain(group);
            boolean recurses = false;
            boolean mutually = group.size() > 1;
            for (Predicate member : group) {
                groupOf.put(member, group);
                for (Predicate callee : program.callees(member)) {
                    isPlain &= group.contains(callee) || plain.contains(callee);
                    recurses |= group.contains(callee) || recursing.contains(callee);
                    mutually |= recursingMutually.contains(callee);
                }
            }
            plain.addAll(isPlain ? group : Set.of());
            recursing.addAll(recurses ? group : Set.of());
            recursingMutually.addAll(mutually ? group : Set.of());
        }
    }

    Set<Predicate> groupOf(Predicate predicate) {
        return groupOf.getOrDefault(predicate, Set.of());
    }

    /** Whether the predicate, or one beneath it, is recursive. */
    boolean recurses(Predicate predicate) {
        return recursing.contains(predicate);
    }

    /** Whether a recursion at or beneath the predicate has several members. A binding soon reaches all of such a group. */
    boolean recursesMutually(Predicate predicate) {
        return recursingMutually.contains(predicate);
    }

    @Override
    public List<Literal> reorder(Rule rule, Binding head, Modes ruleModes) {
        return rule.positiveAtoms().size() < 2
                ? rule.body()
                : search(rule, head, ruleModes, UNFOLDINGS)
                        .cheapest(rule.body())
                        .order();
    }

    private BodySearch search(Rule rule, Binding head, Modes ruleModes, int unfoldings) {
        Predicate owner = unadorned(rule.predicate());
        Set<Predicate> recursion = groupOf.getOrDefault(
                owner instanceof Predicate.Continuation made ? unadorned(made.of()) : owner, Set.of());
        return new BodySearch(rule, head.boundVariables(rule.head()), ruleModes, new BodySearch.Callees() {
            @Override
            public Cost cost(Predicate callee, Binding binding) {
                return unfoldings == 0
                        ? bySize(new Call(callee, binding, 0))
                        : of(callee, binding, recursion.contains(callee) ? unfoldings - 1 : UNFOLDINGS);
            }

            @Override
            public Profile profile(Predicate callee) {
                return estimates.ofWritten(callee);
            }

            @Override
            public boolean knowsRules() {
                return unfoldings > 0;
            }

            @Override
            public boolean isHarmless(Predicate callee) {
                return plain.contains(closureOf(callee));
            }

            @Override
            public boolean isLower(Predicate callee) {
                return groupOf.containsKey(callee) && !recursion.contains(callee);
            }
        });
    }

    /** For a rule of a specialised group. */
    BodySearch search(Rule rule) {
        return search(rule, ((Adorned) rule.predicate()).binding(), modes, UNFOLDINGS);
    }

    /** The same, but a callee is judged by its size alone, which is far quicker. */
    BodySearch searchBySizes(Rule rule) {
        return search(rule, ((Adorned) rule.predicate()).binding(), modes, 0);
    }

    static Predicate unadorned(Predicate predicate) {
        return predicate instanceof Adorned adorned ? unadorned(adorned.of()) : predicate;
    }

    /** The predicate whose step this is, or else itself. */
    private static Predicate closureOf(Predicate predicate) {
        return predicate instanceof Predicate.Helper step && step.role() == Predicate.Role.STEP ? step.of() : predicate;
    }

    private Cost of(Predicate predicate, Binding binding, int unfoldings) {
        Call call = new Call(predicate, binding, unfoldings);
        Cost cost = known.get(call);
        if (cost == null) {
            Definition definition = binding.isAllFree() || depth == DEEPEST_CALL || known.size() >= MOST_CALLS
                    ? null
                    : definitionOf(predicate);
            cost = definition == null || !definition.modes().isSafe(predicate, binding)
                    ? bySize(call)
                    : unfoldings == 0 ? new Cost(0, 1) : byRules(call, definition);
            known.put(call, cost);
        }
        return cost;
    }

    private Cost bySize(Call call) {
        Profile profile = estimates.ofWritten(call.predicate());
        double answers = Cardinality.fanOut(profile, call.binding().boundPositions());
        return new Cost(answers, WORK_OF_A_WHOLE_ROW * answers);
    }

    private Cost byRules(Call call, Definition definition) {
        depth++;
        double answers = 0;
        double work = 0;
        for (Rule rule : definition.rules().rulesOf(call.predicate())) {
            BodySearch.Outcome best = search(rule, call.binding(), definition.modes(), call.unfoldings())
                    .cheapest(null);
            answers += best.solutions();
            work += best.work();
        }
        depth--;
        Profile whole = estimates.ofWritten(call.predicate());
        if (definition.rules().isRecursive(requireNonNull(groupOf.get(closureOf(call.predicate()))))) {
            // No goal is expanded twice, so the work nears that of the whole relation, and does not pass it.
            double most = WORK_OF_A_WHOLE_ROW * Math.max(1, whole.rows());
            work = most * work / (most + work);
        }
        return new Cost(Math.min(answers, whole.distinct(call.binding().freePositions())), work);
    }

    /** Null for a predicate that the passes make after the bodies have been ordered, and for a coinductive or acyclic one. */
    private @Nullable Definition definitionOf(Predicate predicate) {
        Predicate written = closureOf(predicate);
        Set<Predicate> group = groupOf.get(written);
        if (group == null
                || !Collections.disjoint(group, program.coinductive())
                || program.needsSettling(group)
                || Program.gateIn(group).isPresent()) {
            return null;
        }
        if (!definitions.containsKey(written)) {
            Definition definition = new Definition(program, modes);
            if (group.size() == 1 && program.isRecursive(group)) {
                Program alone = new Program(
                        Map.of(written, program.rulesOf(written)),
                        Set.of(),
                        List.of(new Adorned(written, Binding.allFree(written.arity()))));
                Program linear =
                        Pass.LINEARISE.apply(alone, Rewriting.forQuery(modes, unused -> Optional.empty(), BY_SHAPE));
                definition = new Definition(linear, new Modes(linear, modes));
            }
            definitions.put(written, definition);
        }
        return definitions.get(written);
    }
}
