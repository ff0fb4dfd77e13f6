package dev.hornbeam.engine.bottomup;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Layout;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.BodyOrder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The relations that one thread's copy of a stage reads: its own, which it fills, and the finished ones from outside. */
final class Relations {
    private final Map<Predicate, Integer> setColumns;
    private final Context context;
    private final Map<Predicate, GrowingRelation> own = new HashMap<>();

    /** How much of the cost of an index on an outside relation falls to one run of the stage. */
    private double outsideShare = 1;

    Relations(Stage stage, Context context, Memory memory) {
        this.context = context;
        this.setColumns = stage.setColumns().choose(inputsOf(context));
        for (Stage.Stratum stratum : stage.strata()) {
            boolean recursive = stratum.group().isRecursive();
            stratum.group()
                    .predicates()
                    .forEach(predicate -> own.put(predicate, create(predicate, stratum, recursive, memory)));
        }
        if (stage.split() != null) {
            own.put(stage.split().keys(), new UnionRelation(1, 0, false, null, memory));
        }
    }

    static Layout.Source inputsOf(Context context) {
        return input -> input.isWhole() ? Layout.of(context.extension(input)) : null;
    }

    /** An empty relation for one of a stratum's predicates. */
    GrowingRelation create(Predicate predicate, Stage.Stratum stratum, boolean recursive, Memory memory) {
        List<Rule> rules = stratum.group().rules().rulesOf(predicate);
        int column = requireNonNull(setColumns.get(predicate));
        return rules.isEmpty() || !rules.get(0).keepsBest()
                ? new UnionRelation(predicate.arity(), column, recursive, null, memory)
                : new BestRelation(
                        predicate.arity(),
                        column,
                        requireNonNull(rules.get(0).aggregates().get(column)),
                        recursive,
                        false,
                        context.coding(),
                        memory);
    }

    boolean isOwn(Predicate predicate) {
        return own.containsKey(predicate);
    }

    GrowingRelation own(Predicate predicate) {
        return requireNonNull(own.get(predicate));
    }

    Extension extension(Predicate predicate) {
        GrowingRelation relation = own.get(predicate);
        return relation != null ? relation.rows : context.extension(predicate);
    }

    void expectRuns(double runs) {
        outsideShare = 1 / Math.max(1, runs);
    }

    @Nullable
    Layout layout(Predicate predicate) {
        if (!isOwn(predicate) && !predicate.isWhole()) {
            return null;
        }
        Layout plain = Layout.of(extension(predicate));
        GrowingRelation growing = own.get(predicate);
        return new Layout(
                plain.profile(),
                plain.setColumn(),
                growing != null ? 1 : plain.indexShare() * outsideShare,
                growing == null,
                growing instanceof BestRelation && growing.recursive);
    }

    /** Whether a rule touches nothing that only one thread may use: a goal's solver, a table on disk, or an expression of SQL. */
    boolean suitsThreads(Rule rule) {
        for (Literal literal : rule.body()) {
            Atom atom = BodyOrder.callIn(literal);
            boolean suits = atom == null
                    ? literal.isBuiltIn()
                    : isOwn(atom.predicate())
                            || (atom.predicate().isWhole()
                                    && extension(atom.predicate()).isInMemory());
            if (!suits) {
                return false;
            }
        }
        return true;
    }
}
