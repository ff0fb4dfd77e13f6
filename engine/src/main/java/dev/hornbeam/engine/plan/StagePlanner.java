package dev.hornbeam.engine.plan;

import dev.hornbeam.engine.path.Chains;
import dev.hornbeam.language.check.Monotonicity;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.value.Aggregate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Puts the groups that run bottom-up into stages, and says how each is split. The rest is planned when a stage runs. */
final class StagePlanner {
    private final Map<Predicate, double[]> votesOfReaders;
    private final List<Stage> stages = new ArrayList<>();

    private StagePlanner(List<Group> groups) {
        this.votesOfReaders = SetColumns.votesOfReaders(groups);
    }

    /** The groups stand each after those that it calls. So do the stages. */
    static List<Stage> plan(
            List<Group> groups, Predicate answer, Set<Predicate> shared, Estimates written, Set<Stage.Extra> extras) {
        boolean shortcuts = extras.contains(Stage.Extra.SHORTCUT);
        boolean mayGather = extras.contains(Stage.Extra.GATHERING);
        Map<Predicate, List<Rule>> whole = new HashMap<>();
        groups.stream()
                .filter(Group::isWhole)
                .forEach(group -> whole.putAll(group.rules().definitions()));
        Estimates estimates = new Estimates(new Program(whole, Set.of(), List.of()), written::ofWritten);
        Set<Predicate> readFromOutside = new HashSet<>(shared);
        readFromOutside.add(answer);
        GroupGraph graph = new GroupGraph(groups, readFromOutside);
        IdentityHashMap<Group, KeyChain> chains = new IdentityHashMap<>();
        Set<Group> inside = Collections.newSetFromMap(new IdentityHashMap<>());
        for (int place = groups.size() - 1; place >= 0; place--) {
            Group last = groups.get(place);
            if (last.isWhole() && !inside.contains(last)) {
                KeyChain.best(last, last.predicates().contains(answer), mayGather, graph, estimates)
                        .filter(chain -> chain.groups.stream().noneMatch(Group::hasGate))
                        .ifPresent(chain -> {
                            chains.put(last, chain);
                            inside.addAll(chain.groups);
                        });
            }
        }
        StagePlanner planner = new StagePlanner(groups);
        for (Group group : groups) {
            KeyChain chain = chains.get(group);
            if (chain != null) {
                boolean streams =
                        chain.groups.size() == 1 && group.predicates().contains(answer) && !shared.contains(answer);
                planner.addSplit(chain, shortcuts && streams ? shortcut(group, true) : null);
            } else if (!inside.contains(group) && (group.isWhole() || group.method() == Group.Method.MAGIC_SETS)) {
                planner.add(
                        List.of(group),
                        null,
                        shortcuts && group.isWhole() && !group.hasGate() ? shortcut(group, false) : null);
            }
        }
        return planner.stages;
    }

    private static Stage.@Nullable Shortcut shortcut(Group group, boolean bySource) {
        return Chains.of(group.rules())
                        .filter(chains -> !bySource || chains.splitsBySource())
                        .isPresent()
                ? new Stage.Shortcut(group, bySource)
                : null;
    }

    /** Makes each entry rule read the block of keys. */
    private void addSplit(KeyChain chain, Stage.@Nullable Shortcut shortcut) {
        Predicate owner = chain.groups.get(0).predicates().iterator().next();
        Predicate keys = new Helper(owner, Role.KEYS, 0, 1);
        Set<Stage.KeySource> sources = new LinkedHashSet<>();
        List<Group> groups = new ArrayList<>();
        for (Group group : chain.groups) {
            Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
            group.rules().definitions().forEach((predicate, rules) -> {
                List<Rule> keyed = new ArrayList<>();
                rules.forEach(rule -> keyed.add(chain.isEntry(rule) ? keyed(rule, group, chain, keys, sources) : rule));
                definitions.put(predicate, keyed);
            });
            groups.add(group.with(group.rules().redefine(definitions)));
        }

        add(groups, new Stage.Split(keys, List.copyOf(sources), chain.columns), shortcut);
    }

    private Rule keyed(Rule entry, Group group, KeyChain chain, Predicate keys, Set<Stage.KeySource> sources) {
        Optional<Stage.KeySource> source = chain.sourceOfKeys(entry);
        Rule rule = source.isPresent() ? entry : readingSeeds(entry, group);
        Term key = chain.keyIn(rule);
        Atom first = source.isPresent() ? entry.head() : rule.positiveAtoms().get(0);
        sources.add(source.orElseGet(
                () -> new Stage.KeySource(first.predicate(), first.arguments().indexOf(key))));
        List<Literal> body = new ArrayList<>(rule.body());
        body.add(0, new Atom(keys, List.of(key)));
        return rule.withBody(body);
    }

    /** Gives the rule a stage and a predicate of its own, and returns one that copies from there. */
    private Rule readingSeeds(Rule entry, Group group) {
        Predicate seeds = new Helper(
                entry.predicate(), Role.SEED, stages.size(), entry.predicate().arity());
        Program rules =
                new Program(Map.of(seeds, List.of(entry.withHead(entry.head().on(seeds)))), Set.of(), List.of());

        add(
                List.of(group.with(Group.Method.SEMI_NAIVE, "it gives the next group its keys")
                        .with(rules)),
                null,
                null);
        List<Term> variables = Term.variables(seeds.arity());
        return entry.withHead(new Atom(entry.predicate(), variables)).withBody(List.of(new Atom(seeds, variables)));
    }

    private void add(List<Group> groups, Stage.@Nullable Split split, Stage.@Nullable Shortcut shortcut) {
        List<Stage.Stratum> strata = groups.stream()
                .map(group ->
                        group.with(group.rules().mapRules(rule -> Ranges.nameBounds(Inverse.nameEqualities(rule)))))
                .map(group -> new Stage.Stratum(group, agenda(group), variants(group)))
                .toList();
        stages.add(new Stage(strata, split, shortcut, new SetColumns(groups, split, votesOfReaders)));
    }

    private static Stage.Agenda agenda(Group group) {
        List<Rule> rules = group.rules().rules();
        Set<Aggregate> extremes = new HashSet<>();
        rules.forEach(rule -> extremes.addAll(rule.aggregates().values()));
        if (extremes.isEmpty() || !group.isRecursive()) {
            return Stage.Agenda.WORKLIST;
        } else if (Monotonicity.doubtfulRule(rules).isPresent()) {
            return Stage.Agenda.STRICT_ROUNDS;
        }
        return extremes.size() == 1 ? Stage.Agenda.BEST_FIRST : Stage.Agenda.WORKLIST;
    }

    private static List<Variant> variants(Group group) {
        List<Variant> variants = new ArrayList<>();
        for (Rule rule : group.rules().rules()) {
            int before = variants.size();
            for (int position = 0; position < rule.body().size(); position++) {
                if (rule.body().get(position) instanceof Atom atom
                        && group.rules().defines(atom.predicate())) {
                    variants.add(new Variant(rule, position));
                }
            }
            if (variants.size() == before) {
                variants.add(new Variant(rule, -1));
            }
        }
        return variants;
    }
}
