package dev.hornbeam.engine.kept;

import dev.hornbeam.language.logic.Predicate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** The rules of one group, and where they use its own facts. */
final class GroupRules {
    private record Use(Body body, int position) {}

    final List<Body> bodies = new ArrayList<>();
    private final Map<Predicate, List<Use>> uses = new HashMap<>();

    GroupRules(List<Predicate> members, CompiledBodies all) {
        members.forEach(member -> bodies.addAll(all.of(member)));
        for (Body body : bodies) {
            for (int position : all.program.recursiveAtoms(body.rule)) {
                uses.computeIfAbsent(body.predicateAt(position), unused -> new ArrayList<>())
                        .add(new Use(body, position));
            }
        }
    }

    /** Visits each rule instance of a state that has the fact as a premise. */
    void consequences(GroupFacts facts, int fact, Joins state, BiConsumer<Body, int[]> visitor) {
        for (Use use : uses.getOrDefault(facts.predicate(fact), List.of())) {
            state.solveAll(
                    use.body(),
                    use.body().slotsOf(use.position()),
                    facts.row(fact),
                    use.position(),
                    frame -> visitor.accept(use.body(), frame));
        }
    }
}
