package dev.hornbeam.resolution;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.resolution.Tree.Struct;
import dev.hornbeam.resolution.Tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes down the steps of the current branch as they are taken, for the checker. */
final class Transcript {
    /** The checker is kept simple, and so recurses. */
    private static final int DEEPEST_TERM = 200;

    private final Effort effort;
    private final List<SldDerivation.Term> goal;
    private final List<SldDerivation.Transition> transitions = new ArrayList<>();
    private final List<List<Var>> boundAt = new ArrayList<>();

    Transcript(List<Struct> goal, Effort effort) {
        this.effort = effort;
        this.goal = terms(goal, 0);
    }

    void record(int step, int position, HornClause.Variant used, List<Var> bound, List<Struct> resolvent) {
        transitions.subList(step, transitions.size()).clear();
        boundAt.subList(step, boundAt.size()).clear();
        boundAt.add(bound);
        List<Struct> clause = Stream.concat(Stream.of(used.clause().head()), used.clause().body().stream())
                .toList();
        Map<String, String> renaming = new HashMap<>();
        used.renaming().forEach((old, fresh) -> renaming.put(name(old), name(fresh)));
        transitions.add(new SldDerivation.Transition(
                step == 0
                        ? new SldDerivation.State(Map.of(), goal)
                        : transitions.get(step - 1).to(),
                position,
                terms(clause, 0),
                renaming,
                values(bound),
                new SldDerivation.State(
                        values(boundAt.stream().flatMap(List::stream).toList()), terms(resolvent, 0))));
    }

    SldDerivation upTo(int steps) {
        return new SldDerivation(goal, List.copyOf(transitions.subList(0, steps)));
    }

    private Map<String, SldDerivation.Term> values(List<Var> variables) {
        return variables.stream()
                .collect(Collectors.toMap(
                        Transcript::name,
                        variable -> terms(List.of(variable), 0).get(0)));
    }

    private List<SldDerivation.Term> terms(List<? extends Tree> trees, int depth) {
        if (depth > DEEPEST_TERM) {
            throw new LimitException(
                    Code.INPUT_LIMIT,
                    null,
                    "a term nests deeper than the checker's limit of " + DEEPEST_TERM,
                    "leave out --check, or lower --max-steps");
        }
        List<SldDerivation.Term> terms = new ArrayList<>();
        for (Tree tree : trees) {
            effort.visit(20);
            terms.add(
                    tree.value() instanceof Struct struct
                            ? new SldDerivation.Term(struct.name, false, terms(struct.arguments, depth + 1))
                            : new SldDerivation.Term(name((Var) tree.value()), true, List.of()));
        }
        return terms;
    }

    private static String name(Var variable) {
        return variable.name + "#" + variable.age;
    }
}
