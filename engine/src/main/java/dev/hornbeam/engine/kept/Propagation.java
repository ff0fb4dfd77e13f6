package dev.hornbeam.engine.kept;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Change;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.engine.relation.Versioned;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.order.BodyOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The relations before and after a change of the tables, and the rule instances that the change has ended or begun. */
final class Propagation {
    final CompiledBodies bodies;
    final UpkeepAllowance effort;
    final Memory memory;
    final Joins before;
    final Joins after;
    private final KeptState earlier;
    private final Versioned.Tables tables;

    /** The later rows of the groups that have been dealt with, and the drafts of the one in hand. */
    private final Map<Predicate, KeptRows> later;

    private final Map<Predicate, Change> changes = new HashMap<>();

    Propagation(KeptState earlier, Versioned.Tables tables, Map<Predicate, KeptRows> later, Budget budget) {
        this.bodies = earlier.bodies;
        this.effort = new UpkeepAllowance(budget);
        this.memory = budget;
        this.earlier = earlier;
        this.tables = tables;
        this.later = later;
        this.before = new Joins(held(bodies, earlier.tables, earlier.rows, memory), bodies, effort);
        this.after = new Joins(held(bodies, tables, later, memory), bodies, effort);
    }

    KeptRows rowsBefore(Predicate predicate) {
        return requireNonNull(earlier.rows.get(predicate));
    }

    /** Starts the later rows of a predicate from its earlier ones. {@link #after} sees what is written to the draft. */
    Layer draft(Predicate predicate) {
        Layer draft = new Layer(predicate.arity());
        later.put(predicate, rowsBefore(predicate).under(draft));
        return draft;
    }

    void finish(Predicate predicate, Layer draft) {
        Change change = new Change(predicate.arity(), memory);
        later.put(predicate, rowsBefore(predicate).with(draft, change));
        changes.put(predicate, change);
    }

    /**
     * Visits, perhaps more than once, all instances of a rule that hold only after the change, if {@code gained}, or else only
     * before it. It may visit some that hold in both states. Changes within the rule's own group are left to the caller.
     */
    void instances(Body body, boolean gained, Consumer<int[]> visitor) {
        int[] recursive = bodies.program.recursiveAtoms(body.rule);
        for (int position = 0; position < body.rule.body().size(); position++) {
            Literal literal = body.rule.body().get(position);
            Atom atom = BodyOrder.callIn(literal);
            if (atom == null || Arrays.binarySearch(recursive, position) >= 0) {
                continue;
            }
            Change change = changeOf(atom.predicate());
            TupleSet seeds = gained == literal instanceof Atom ? change.gained() : change.lost();
            // Check the literal again if it is negated, as other rows may refute it, or if its predicate needs
            // bindings, as its changed rows may then hold wildcards.
            boolean holds = literal instanceof Atom && bodies.program.modes.isSelfSufficient(atom.predicate());
            for (int seed = 0; seed < seeds.size(); seed++) {
                (gained ? after : before)
                        .solveAll(
                                body,
                                body.slotsOf(position),
                                seeds.tuple(seed),
                                holds ? position : Body.NO_LITERAL,
                                visitor);
            }
        }
    }

    /** In the change of a predicate that needs values from its caller, {@link Ids#NONE} stands for any value. */
    private Change changeOf(Predicate predicate) {
        Change change = changes.get(predicate);
        if (change == null) {
            change = predicate instanceof Stored
                    ? ofTable(bodies.program.relationOf(predicate))
                    : later.containsKey(predicate)
                            ? difference(rowsBefore(predicate), later.get(predicate))
                            : ofRules(predicate);
            changes.put(predicate, change);
        }
        return change;
    }

    private Change ofTable(Relation relation) {
        return relation.hasTable()
                ? difference(table(earlier.tables, relation), table(tables, relation))
                : new Change(relation.predicate().arity(), memory);
    }

    private Change difference(Versioned old, Versioned now) {
        Change change = now.since(old, effort.stepsLeft(), memory);
        if (change == null) {
            throw new UpkeepAllowance.Exhausted();
        }
        return change;
    }

    private Change ofRules(Predicate predicate) {
        Change change = new Change(predicate.arity(), memory);
        for (Body body : bodies.of(predicate)) {
            instances(body, false, frame -> change.lost().add(frame, body.headSlots));
            instances(body, true, frame -> change.gained().add(frame, body.headSlots));
        }
        return change;
    }

    static Joins.Held held(
            CompiledBodies bodies, Versioned.Tables stored, Map<Predicate, KeptRows> derived, Memory memory) {
        return (predicate, keyColumns) -> {
            if (!(predicate instanceof Stored)) {
                KeptRows rows = derived.get(predicate);
                return rows == null ? null : rows.by(keyColumns);
            }
            Relation relation = bodies.program.relationOf(predicate);
            List<Rows> parts = new ArrayList<>();
            if (relation.hasTable()) {
                parts.add(table(stored, relation).rows(memory));
            }
            if (!relation.facts().isEmpty()) {
                parts.add(bodies.factsOf(relation));
            }
            return new TableLookup(parts, predicate.arity(), keyColumns);
        };
    }

    private static Versioned table(Versioned.Tables tables, Relation relation) {
        Versioned table = requireNonNull(tables.byName().get(relation.tableName()));
        return relation.isNumbered() ? table.numbered() : table;
    }
}
