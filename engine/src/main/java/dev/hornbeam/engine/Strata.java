package dev.hornbeam.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.SetIndex;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.order.Modes;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One evaluation for several whole relations. It finishes the strata from the bottom, and plans each only then, from the true sizes of
 * what it reads. A relation is computed once, and dropped after its last reader.
 */
public final class Strata {
    /**
     * Mutually recursive predicates that are computed whole, or a query.
     *
     * @param definitions with those of the helpers, and of the predicates that need values from a caller, that it reaches
     */
    private record Stratum(List<Predicate> members, Map<Predicate, List<Rule>> definitions, Set<Predicate> inputs) {}

    private record Finished(SetRelation rows, Budget memory) {}

    private final CheckedProgram checked;
    private final Program program;
    private final Planner.Options options;
    private final Budget budget;
    private final Workspace workspace;
    private final Map<Predicate, Stratum> strata = new HashMap<>();
    private final Map<Predicate, Finished> finished = new HashMap<>();

    /** For each predicate that is computed whole, how many strata and queries have yet to read it. */
    private final Map<Predicate, Integer> readers = new HashMap<>();

    /** For each stratum's memory, how many of its relations are still held. */
    private final IdentityHashMap<Budget, Integer> holders = new IdentityHashMap<>();

    private @Nullable Stratum answering;
    private Budget answerMemory;

    public Strata(CheckedProgram checked, List<Query> queries, Facts facts, Planner.Options options, Budget budget) {
        this.options = options;
        this.budget = budget;
        this.answerMemory = budget.part();
        this.program = checked.normalised();
        List<Predicate> roots = queries.stream().map(Query::predicate).toList();
        List<Set<Predicate>> groups = Components.of(roots, program::callees);
        Set<Predicate> whole = wholeAmong(groups, roots, checked);
        Set<Relation> tables = new LinkedHashSet<>();
        for (Set<Predicate> group : groups) {
            if (!Collections.disjoint(group, whole) || !Collections.disjoint(group, roots)) {
                Stratum stratum = stratumOf(group, whole);
                group.forEach(member -> strata.put(member, stratum));
                stratum.inputs().forEach(input -> readers.merge(input, 1, Integer::sum));
            }
            tables.addAll(checked.relationsReadBy(group));
        }
        this.checked = checked.withTablesFor(whole);
        this.workspace = new Workspace(tables, facts, budget);
    }

    /** The answers of one of the queries. Those of the one before can no longer be read. */
    public Answers answers(Query query) {
        if (answering != null) {
            release(answering);
        }
        answering = requireNonNull(strata.get(query.predicate()));
        for (Set<Predicate> group : Components.of(answering.inputs(), this::unfinishedInputs)) {
            Predicate first = group.iterator().next();
            if (!finished.containsKey(first)) {
                finish(requireNonNull(strata.get(first)));
            }
        }
        Budget own = budget.part();
        answerMemory.release();
        answerMemory = own;
        Predicate listed = listedBy(query.predicate());
        return listed != null && finished.containsKey(listed)
                ? Answers.of(query, finished.get(listed).rows(), workspace.coding(), own)
                : Answers.of(
                        Planner.fromRules(rulesOf(answering), query, options, workspace.statistics()), workspace, own);
    }

    /**
     * The user's own predicates that need nothing from a caller. One that only its query reads is left to that, which may stream it. So
     * is one that is only asked about constants, since all of it may be far more than anyone wants.
     */
    private Set<Predicate> wholeAmong(List<Set<Predicate>> groups, List<Predicate> roots, CheckedProgram written) {
        Modes modes = new Modes(program, null);
        Map<Predicate, Integer> calls = new HashMap<>();
        for (Set<Predicate> group : groups) {
            group.stream()
                    .flatMap(member -> program.callees(member).stream())
                    .filter(callee -> !group.contains(callee))
                    .forEach(callee -> calls.merge(callee, 1, Integer::sum));
        }
        Set<Predicate> listed = roots.stream().map(this::listedBy).collect(toSet());
        Set<Predicate> wantedWhole = wantedWhole(groups, roots);
        Set<Predicate> whole = new HashSet<>();
        for (Set<Predicate> group : groups) {
            List<Predicate> read = group.stream().filter(calls::containsKey).toList();
            boolean streams =
                    read.size() == 1 && listed.contains(read.get(0)) && calls.getOrDefault(read.get(0), 0) == 1;
            if (!streams
                    && !Collections.disjoint(group, wantedWhole)
                    && read.stream().allMatch(member -> member instanceof Named && modes.isSelfSufficient(member))
                    && (program.isRecursive(group) || !read.stream().allMatch(written::isInline))) {
                whole.addAll(read);
            }
        }
        return whole;
    }

    /** The predicates with a call that no constant narrows, neither one of its own nor one that reaches it through its rule's head. */
    private Set<Predicate> wantedWhole(List<Set<Predicate>> groups, List<Predicate> roots) {
        Set<Predicate> wanted = new HashSet<>(roots);
        for (int place = groups.size() - 1; place >= 0; place--) {
            Set<Predicate> group = groups.get(place);
            boolean narrowed = Collections.disjoint(group, wanted);
            for (Predicate member : group) {
                for (Rule rule : program.rulesOf(member)) {
                    for (Atom call : rule.atoms()) {
                        if (!group.contains(call.predicate())
                                && call.arguments().stream()
                                        .noneMatch(term -> term instanceof Constant
                                                || (narrowed
                                                        && rule.head()
                                                                .arguments()
                                                                .contains(term)))) {
                            wanted.add(call.predicate());
                        }
                    }
                }
            }
        }
        return wanted;
    }

    private Stratum stratumOf(Set<Predicate> group, Set<Predicate> whole) {
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        Set<Predicate> inputs = new LinkedHashSet<>();
        for (Deque<Predicate> unseen = new ArrayDeque<>(group); !unseen.isEmpty(); ) {
            Predicate next = unseen.remove();
            if (whole.contains(next) && !group.contains(next)) {
                inputs.add(next);
            } else if (definitions.putIfAbsent(next, program.rulesOf(next)) == null) {
                unseen.addAll(program.callees(next));
            }
        }
        return new Stratum(group.stream().filter(whole::contains).toList(), definitions, inputs);
    }

    private List<Predicate> unfinishedInputs(Predicate predicate) {
        return finished.containsKey(predicate)
                ? List.of()
                : List.copyOf(requireNonNull(strata.get(predicate)).inputs());
    }

    private void finish(Stratum stratum) {
        Budget memory = budget.part();
        Work work = new Work(memory);
        try {
            CheckedProgram rules = rulesOf(stratum);
            List<Predicate> derived = stratum.members().stream()
                    .filter(member -> !rules.normalised().rulesOf(member).isEmpty())
                    .toList();
            Map<Predicate, SetRelation> found = WholeRelations.of(rules, derived, workspace, options, memory, work);
            stratum.members()
                    .forEach(member -> found.computeIfAbsent(
                            member,
                            unused -> new SetRelation(
                                    member.arity(), member.arity() == 0 ? SetIndex.NO_COLUMN : 0, memory)));
            found.forEach((member, rows) -> {
                finished.put(member, new Finished(rows, memory));
                workspace.hold(checked.relation(CheckedProgram.tableFor(member)), rows);
            });
            holders.put(memory, found.size());
        } catch (HornbeamException | OutOfMemoryError stopped) {
            throw Answers.blamed(stopped, work);
        }
        release(stratum);
    }

    /** Its rules over the finished relations, without those that one of them is too empty for. */
    private CheckedProgram rulesOf(Stratum stratum) {
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        stratum.definitions()
                .forEach((predicate, rules) -> definitions.put(
                        predicate,
                        rules.stream()
                                .map(rule -> rule.rename(called ->
                                        stratum.inputs().contains(called) ? CheckedProgram.tableFor(called) : called))
                                .filter(rule -> !rule.aggregates().isEmpty()
                                        || rule.positiveAtoms().stream()
                                                .noneMatch(atom -> atom.predicate() instanceof Stored
                                                        && workspace
                                                                        .stored(atom.predicate())
                                                                        .size()
                                                                == 0))
                                .toList()));
        return checked.withRules(definitions);
    }

    private void release(Stratum reader) {
        for (Predicate input : reader.inputs()) {
            if (readers.merge(input, -1, Integer::sum) == 0) {
                Budget memory = requireNonNull(finished.remove(input)).memory();
                workspace.drop(checked.relation(CheckedProgram.tableFor(input)));
                if (holders.merge(memory, -1, Integer::sum) == 0) {
                    memory.release();
                    holders.remove(memory);
                }
            }
        }
    }

    /** The predicate whose rows a query lists just as they are, if there is one. */
    private @Nullable Predicate listedBy(Predicate query) {
        List<Rule> rules = program.rulesOf(query);
        return rules.size() == 1
                        && rules.get(0).body().size() == 1
                        && rules.get(0).body().get(0) instanceof Atom call
                        && call.arguments().equals(rules.get(0).head().arguments())
                        && call.variables().size() == query.arity()
                ? call.predicate()
                : null;
    }
}
