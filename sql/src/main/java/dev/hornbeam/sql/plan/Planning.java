package dev.hornbeam.sql.plan;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.algebra.BoundStatement;
import dev.hornbeam.sql.algebra.Definition;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.KeySet;
import dev.hornbeam.sql.run.Evaluator;
import dev.hornbeam.sql.run.HashLookup;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.storage.store.Snapshot;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** What the parts of the planner share while they plan one statement. */
final class Planning {
    /** A look-up that would like to hear of its keys in advance, and the slots that they and its source read. */
    record Waiting(HashLookup lookup, BitSet keySlots, BitSet sourceSlots) {}

    final StoredRules rules;
    final Snapshot snapshot;
    final Budget budget;
    final References references;
    final Pushdown pushdown;
    final RowEstimates estimates;
    final Explainer explainer = new Explainer();
    final RelationPlanner relations = new RelationPlanner(this);
    final Sources sources = new Sources(this);
    final List<Waiting> waiting = new ArrayList<>();

    /** The slots that keep their value for a whole run. */
    final BitSet fixed = new BitSet();

    /** Those, and the slots of wanted keys. A condition that reads only these from outside is as good as a constant. */
    final BitSet steady = new BitSet();

    private int slots;

    Planning(BoundStatement statement, StoredRules rules, Snapshot snapshot, Budget budget) {
        this.rules = rules;
        this.snapshot = snapshot;
        this.budget = budget;
        this.slots = statement.slots();
        this.references = new References(statement);
        this.pushdown = new Pushdown(references);
        this.estimates = new RowEstimates(this);
        IntStream.rangeClosed(0, statement.parameters().size()).forEach(this::fix);
        for (Definition definition : statement.prelude()) {
            fix(definition.variable().slot());
            estimates.setSizes.put(definition.variable(), (double)
                    definition.value().arguments().size());
        }
    }

    void fix(int slot) {
        fixed.set(slot);
        steady.set(slot);
    }

    int slots() {
        return slots;
    }

    Expr.Variable newFixed(String name, DataType type) {
        fix(slots);
        return new Expr.Variable(slots++, type, name);
    }

    /** A variable for a {@link KeySet} of about that size. */
    Expr.Variable newKeys(String name, double size) {
        Expr.Variable keys = new Expr.Variable(slots++, DataType.INTERNAL, name);
        steady.set(keys.slot());
        estimates.setSizes.put(keys, size);
        return keys;
    }

    /** {@code runs} is a guess at how often it is evaluated. */
    Evaluator compile(Expr expression, double runs) {
        return new ExprCompiler(subquery -> new Subqueries(this, runs).compile(subquery)).compile(expression);
    }

    Evaluator[] compileAll(List<? extends Expr> expressions, double runs) {
        return expressions.stream().map(expression -> compile(expression, runs)).toArray(Evaluator[]::new);
    }
}
