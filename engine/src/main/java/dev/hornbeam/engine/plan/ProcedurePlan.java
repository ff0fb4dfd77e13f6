package dev.hornbeam.engine.plan;

import dev.hornbeam.engine.join.BodyLayout;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rules of a predicate that is solved as goals, laid out for the goal evaluator. A goal is an array of the call's bound
 * arguments, followed by the {@code constants}.
 *
 * @param number its place among the plan's procedures
 * @param group the place of its group in the plan
 */
@SuppressWarnings("ArrayRecordComponent") // Inner loops read these arrays, and nothing compares or changes them.
public record ProcedurePlan(
        int number,
        int group,
        int[] argumentSlots,
        int[] freePositions,
        List<Value> constants,
        List<BranchPlan> branches) {
    /** A stored relation, and for each of its key columns the slot of the goal that has the value. */
    public record Anchor(Predicate relation, int[] keyColumns, int[] goalSlots, boolean keyIsGoal) {}

    /** The rules that begin with the same look-up. The anchor is null for those that do not begin with a stored relation. */
    public record BranchPlan(@Nullable Anchor anchor, List<RulePlan> rules) {}

    /**
     * One rule.
     *
     * @param anchorPosition where the body has the anchor, or -1
     * @param resultSlots of the head's free arguments
     * @param handedOn for each of those, which free argument of a last call gives it, or -1
     */
    public record RulePlan(BodyLayout layout, int anchorPosition, int[] resultSlots, int[] handedOn) {}

    static Map<Predicate, ProcedurePlan> of(List<Group> groups) {
        Map<Predicate, ProcedurePlan> procedures = new HashMap<>();
        for (int place = 0; place < groups.size(); place++) {
            Group group = groups.get(place);
            for (Predicate predicate :
                    group.method() == Group.Method.GOAL_TERMINATION ? group.predicates() : Set.<Predicate>of()) {
                procedures.put(
                        predicate,
                        of(
                                procedures.size(),
                                place,
                                ((Adorned) predicate).binding(),
                                group.rules().rulesOf(predicate)));
            }
        }
        return procedures;
    }

    private static ProcedurePlan of(int number, int group, Binding binding, List<Rule> rules) {
        int[] argumentSlots = TupleSet.firstSlots(binding.boundPositions().length);
        List<Value> constants = new ArrayList<>();
        Map<List<Object>, BranchPlan> branches = new LinkedHashMap<>();
        for (Rule rule : rules) {
            int position = anchorPosition(rule);
            Anchor anchor = position < 0
                    ? null
                    : anchor((Atom) rule.body().get(position), binding.boundArguments(rule.head()), constants);
            List<Object> likeness = anchor == null
                    ? List.of()
                    : List.of(
                            anchor.relation(),
                            Arrays.toString(anchor.keyColumns()),
                            Arrays.toString(anchor.goalSlots()));
            branches.computeIfAbsent(likeness, unused -> new BranchPlan(anchor, new ArrayList<>()))
                    .rules()
                    .add(layOut(rule, binding, position));
        }
        return new ProcedurePlan(
                number, group, argumentSlots, binding.freePositions(), constants, List.copyOf(branches.values()));
    }

    /** Where the rule's first atom stands, if that is stored and nothing before it binds a variable; else -1. */
    private static int anchorPosition(Rule rule) {
        for (int position = 0;
                position < rule.body().size() && !(rule.body().get(position) instanceof Assignment);
                position++) {
            if (rule.body().get(position) instanceof Atom atom) {
                return atom.predicate() instanceof Stored ? position : -1;
            }
        }
        return -1;
    }

    /** Adds to the constants those that the atom looks up. */
    private static Anchor anchor(Atom first, List<Term> given, List<Value> constants) {
        IntList columns = new IntList(Memory.UNCOUNTED);
        List<Integer> slots = new ArrayList<>();
        for (int column = 0; column < first.arguments().size(); column++) {
            if (first.argument(column) instanceof Constant constant) {
                if (!constants.contains(constant.value())) {
                    constants.add(constant.value());
                }
                slots.add(given.size() + constants.indexOf(constant.value()));
                columns.add(column);
            } else if (given.contains(first.argument(column))) {
                slots.add(given.indexOf(first.argument(column)));
                columns.add(column);
            }
        }
        return new Anchor(
                first.predicate(),
                Arrays.copyOf(columns.array(), columns.size()),
                slots.stream().mapToInt(Integer::intValue).toArray(),
                IntStream.range(0, given.size()).allMatch(slots::contains));
    }

    private static RulePlan layOut(Rule rule, Binding binding, int anchorPosition) {
        BodyLayout layout = BodyLayout.called(rule, rule.body(), rule.head().variables());
        List<Term> results = binding.freeArguments(rule.head());
        List<Term> ofLastCall = !rule.body().isEmpty()
                        && rule.body().get(rule.body().size() - 1) instanceof Atom last
                        && last.predicate() instanceof Adorned callee
                ? callee.binding().freeArguments(last)
                : List.of();
        return new RulePlan(
                layout,
                anchorPosition,
                layout.frame.slots(results),
                results.stream().mapToInt(ofLastCall::indexOf).toArray());
    }
}
