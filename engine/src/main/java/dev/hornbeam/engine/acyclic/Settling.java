package dev.hornbeam.engine.acyclic;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.bottomup.GroupTotals;
import dev.hornbeam.engine.join.BodyCompiler;
import dev.hornbeam.engine.join.BodyLayout;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Frame;
import dev.hornbeam.engine.join.Site;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.FactKeys;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Constant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates an acyclic group, whose rules each begin with their {@linkplain Role#INSTANCES instances}. These say which facts depend
 * on which. A fact's instances are run once its premises are settled, so the time is in proportion to their number.
 */
public final class Settling implements Solver {
    private static final int END = -1;
    private static final int MOST_FACTS_NAMED = 20;

    private final Program group;
    private final Context context;
    private final Dependencies dependencies;
    private final Map<Predicate, SettledRelation> byPredicate = new HashMap<>();
    private final List<SettledRelation> relations = new ArrayList<>();
    private final List<Instances> rules = new ArrayList<>();

    /** For each fact: the place of its relation, its key there, and the first of its instances. */
    private final IntList relationOfFact;

    private final IntList keyOfFact;
    private final IntList firstInstance;

    /** For each instance: the place of its rule, its row there, and the next one of its fact. */
    private final IntList ruleOfInstance;

    private final IntList rowOfInstance;
    private final IntList nextInstance;

    private boolean settled;

    public Settling(Program group, Context context) {
        this.group = group;
        this.context = context;
        Budget budget = context.budget();
        this.dependencies = new Dependencies(budget);
        this.relationOfFact = new IntList(budget);
        this.keyOfFact = new IntList(budget);
        this.firstInstance = new IntList(budget);
        this.ruleOfInstance = new IntList(budget);
        this.rowOfInstance = new IntList(budget);
        this.nextInstance = new IntList(budget);
    }

    @Override
    public Cursor solve(Adorned predicate, int[] key) {
        if (!settled) {
            settled = true;
            settleAll();
        }
        return relation(predicate).all();
    }

    private void settleAll() {
        FactKeys keys = new FactKeys(group, (rule, unused) -> rule.body().get(0).variables());
        for (Predicate member : group.definitions().keySet()) {
            relations.add(new SettledRelation(member, keys.columns(member), context.budget()));
            byPredicate.put(member, relations.get(relations.size() - 1));
        }
        for (Rule rule : group.rules()) {
            Instances instances = new Instances(rule);
            instances.link(keys, rules.size());
            rules.add(instances);
        }
        dependencies.settleAll(new Dependencies.Settler() {
            @Override
            public void settle(int[] facts) {
                settleTogether(facts);
            }

            @Override
            public RuntimeException cycle(List<Integer> facts) {
                return brokenPromise(facts);
            }
        });
        List.of(relationOfFact, keyOfFact, firstInstance, ruleOfInstance, rowOfInstance, nextInstance)
                .forEach(IntList::release);
    }

    /** The facts are one, or a cycle of plain dependencies. A fact is run again whenever one of its premises there has grown. */
    private void settleTogether(int[] facts) {
        if (facts.length == 1) {
            boolean[] needsItself = {false};
            dependencies.forEachPremise(facts[0], premise -> needsItself[0] |= premise == facts[0]);
            if (!needsItself[0]) {
                run(facts[0]);
                return;
            }
        }
        Map<Integer, List<Integer>> readers = new HashMap<>();
        Set<Integer> stale = new LinkedHashSet<>();
        for (int fact : facts) {
            stale.add(fact);
            dependencies.forEachPremise(
                    fact,
                    premise -> readers.computeIfAbsent(premise, unused -> new ArrayList<>())
                            .add(fact));
        }
        while (!stale.isEmpty()) {
            int fact = stale.iterator().next();
            stale.remove(fact);
            if (run(fact)) {
                stale.addAll(readers.getOrDefault(fact, List.of()));
            }
        }
    }

    /** Returns whether the fact has gained rows. */
    private boolean run(int fact) {
        SettledRelation relation = relations.get(relationOfFact.get(fact));
        int before = relation.size();
        Instances rule = null;
        for (int instance = firstInstance.get(fact); instance != END; instance = nextInstance.get(instance)) {
            rule = rules.get(ruleOfInstance.get(instance));
            rule.run(rowOfInstance.get(instance), keyOfFact.get(fact));
        }
        if (rule != null) {
            rule.finishTotals(keyOfFact.get(fact));
        }
        return relation.size() > before;
    }

    private InputException brokenPromise(List<Integer> cycle) {
        List<String> named = cycle.stream()
                .filter(fact -> !(((Adorned) relations.get(relationOfFact.get(fact)).predicate).of() instanceof Helper))
                .limit(MOST_FACTS_NAMED + 1)
                .map(fact -> relations.get(relationOfFact.get(fact)).describe(keyOfFact.get(fact), context.coding()))
                .toList();
        return new InputException(
                Code.CYCLIC_DATA,
                placeOf(cycle),
                "these rules are declared acyclic, but " + String.join(" depends on ", named)
                        + (named.size() > MOST_FACTS_NAMED ? ", and so on back to " : " depends on ") + named.get(0),
                "take a row of that cycle out of the data, or out of the rule with a test");
    }

    /**
     * The source position to report for a cycle. It skips aggregate rules, since one may be generated from several of the
     * user's.
     */
    private Span placeOf(List<Integer> cycle) {
        return cycle.stream()
                .flatMap(fact -> Stream.iterate(firstInstance.get(fact), each -> each != END, nextInstance::get))
                .map(instance -> rules.get(ruleOfInstance.get(instance)).written())
                .filter(rule ->
                        rule.aggregates().isEmpty() && !group.callsIn(rule).isEmpty())
                .findFirst()
                .orElseThrow()
                .origin()
                .span();
    }

    private SettledRelation relation(Predicate member) {
        return requireNonNull(byPredicate.get(member));
    }

    private int fact(SettledRelation relation, int[] frame, int[] keySlots) {
        int key = relation.keys.intern(frame, keySlots);
        if (key == relation.facts.size()) {
            relation.addKey(dependencies.newFact());
            relationOfFact.add(relations.indexOf(relation));
            keyOfFact.add(key);
            firstInstance.add(END);
        }
        return relation.facts.get(key);
    }

    /** One rule, which is run for one row of its first atom at a time. */
    private final class Instances extends BodyCompiler {
        /** The row of an instance that has no bindings, and only makes sure that an aggregate over nothing is worked out. */
        private static final int NO_ROW = -1;

        private final SettledRelation head;
        private final Slice rows;
        private final int[] rowSlots;
        private final int[] headSlots;
        private final int[] headRow;
        private final int[] allColumns;
        private final @Nullable GroupTotals totals;
        private final Work.Yield derived;
        private final Step body;
        private int groupsFinished;

        Instances(Rule rule) {
            super(
                    new BodyLayout(
                            rule,
                            rule.body().subList(1, rule.body().size()),
                            rule.body().get(0).variables(),
                            Set.copyOf(rule.occurrences())),
                    Settling.this.context);
            Atom first = (Atom) rule.body().get(0);
            head = relation(rule.predicate());
            rows = context.rows(first.predicate())
                    .scan(TupleSet.firstSlots(first.arguments().size()));
            rowSlots = frame.slots(first.arguments());
            headSlots = frame.slots(rule.head().arguments());
            headRow = new int[headSlots.length];
            allColumns = TupleSet.firstSlots(headSlots.length);
            totals = rule.aggregates().isEmpty() ? null : new GroupTotals(rule, context.coding(), context.budget());
            derived = context.work().yieldOf(rule);
            body = compile();
        }

        Rule written() {
            return rule;
        }

        void link(FactKeys keys, int number) {
            derived.enter();
            int[] keySlots = frame.slots(keys.of(rule.head()));
            List<Atom> calls = group.callsIn(rule);
            SettledRelation[] premises =
                    calls.stream().map(call -> relation(call.predicate())).toArray(SettledRelation[]::new);
            int[][] premiseSlots =
                    calls.stream().map(call -> frame.slots(keys.of(call))).toArray(int[][]::new);
            BitSet strict = new BitSet();
            for (int i = 0; i < calls.size(); i++) {
                strict.set(i, totals != null || rule.body().contains(new Negation(calls.get(i))));
            }
            if (totals != null && keys.of(rule.head()).stream().allMatch(Constant.class::isInstance)) {
                attach(fact(head, values, keySlots), number, NO_ROW);
            }
            for (int row = rows.from(); row < rows.to(); row++) {
                load(row);
                int fact = fact(head, values, keySlots);
                attach(fact, number, row);
                for (int i = 0; i < premises.length; i++) {
                    dependencies.add(fact, fact(premises[i], values, premiseSlots[i]), strict.get(i));
                }
            }
        }

        private void attach(int fact, int number, int row) {
            ruleOfInstance.add(number);
            rowOfInstance.add(row);
            firstInstance.set(fact, nextInstance.add(firstInstance.get(fact)));
        }

        private void load(int row) {
            context.budget().spend(1);
            context.work().joinSteps++;
            for (int column = 0; column < rowSlots.length; column++) {
                values[rowSlots[column]] = rows.columns()[column][row];
            }
        }

        void run(int row, int key) {
            if (row != NO_ROW) {
                load(row);
                values[Frame.CARRIED_SLOT] = key;
                body.run(values);
            }
        }

        /** An aggregate's predicate has one rule, so all of a fact's instances have then been run. */
        void finishTotals(int key) {
            if (totals != null) {
                totals.addEmptyGroup();
                for (; groupsFinished < totals.groups().size(); groupsFinished++) {
                    totals.read(groupsFinished, headRow);
                    head.addRow(key, headRow, allColumns);
                    derived.add(1);
                }
            }
        }

        @Override
        protected Step solution() {
            return solution -> {
                if (totals == null) {
                    derived.add(-head.size());
                    head.addRow(solution[Frame.CARRIED_SLOT], solution, headSlots);
                    derived.add(head.size());
                } else {
                    Arrays.setAll(headRow, column -> solution[headSlots[column]]);
                    totals.add(headRow);
                }
            };
        }

        @Override
        protected boolean owns(Predicate predicate) {
            return group.defines(predicate);
        }

        @Override
        protected Index index(Site site) {
            Predicate read = site.lookUp().atom().predicate();
            return owns(read) ? relation(read).index(site.lookUp().keyColumns()) : super.index(site);
        }
    }
}
