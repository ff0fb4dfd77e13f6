package dev.hornbeam.database;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.database.kept.Declared;
import dev.hornbeam.database.kept.Keepers;
import dev.hornbeam.database.kept.KeptView;
import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Checker;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.souffle.RuleDialect;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.catalog.View;
import dev.hornbeam.sql.statement.Views;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.TemporaryNames;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The rule sets of one structure as a program, with what has been worked out about it so far. */
public final class StoredProgram implements StoredRules {
    private static final int MAX_CACHED_PLANS = 256;

    private final Structure structure;
    private final Schema schema;
    private final Keepers keepers;
    private final List<ParsedSource> sources = new ArrayList<>();

    /** Pays for checking a draft. Stored rules were paid for when they were stored. */
    private final Meter meter;

    private final Object planning = new Object();

    /** No budget pays for kept plans, so they all go when the heap is short. */
    private SoftReference<Map<Object, Object>> plans = new SoftReference<>(null);

    private @Nullable CheckedProgram checked;
    private volatile @Nullable Declared declared;

    StoredProgram(Structure structure, Keepers keepers) {
        this.keepers = keepers;
        this.meter = Meter.NONE;
        this.structure = structure;
        Schema ofTables = structure.schema();
        Map<String, List<Column>> tables = new LinkedHashMap<>(ofTables.tables());
        View.all(structure).forEach(view -> tables.put(view.name(), view.ruleColumns()));
        Set<String> views = Set.copyOf(View.namesIn(structure));
        // No predicate can have a schema, so a session's goals know its temporary tables by their own names.
        Map.copyOf(tables).forEach((name, columns) -> {
            if (TemporaryNames.isOne(name)) {
                tables.putIfAbsent(TemporaryNames.withoutSchema(name), columns);
            }
        });
        this.schema = new Schema(
                tables,
                Set.of(),
                name -> !views.contains(name) && ofTables.mayRepeat().test(name));
        structure
                .ruleSets()
                .forEach((name, text) -> sources.add(
                        RuleDialect.parse(new Source(name, text), Meter.NONE).asStored()));
    }

    /** The keepers know nothing of a draft, so no kept rows are read under one. */
    StoredProgram(StoredProgram stored, DraftRules draft, Meter meter) {
        this.meter = meter;
        this.keepers = stored.keepers;
        this.structure = stored.structure;
        this.schema = stored.schema;
        sources.addAll(stored.sources);
        boolean hides = sources.removeIf(own -> own.source().name().equalsIgnoreCase(draft.insteadOf()));
        if (!hides && !draft.insteadOf().isEmpty()) {
            throw new InputException(
                    Code.NOT_FOUND,
                    "there is no rule set called " + draft.insteadOf() + " to take the place of",
                    Spelling.suggest(draft.insteadOf(), structure.ruleSets().keySet(), "leave out instead_of"));
        }
        draft.sources()
                .forEach(source -> sources.add(RuleDialect.parse(source, meter).withoutQuestions()));
        this.declared = Declared.NOTHING;
    }

    @Override
    public Structure structure() {
        return structure;
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public List<ParsedSource> sources() {
        return sources;
    }

    /** {@code budget} pays for any table that the planner has to read. */
    public KnowledgeBase on(Snapshot snapshot, Budget budget) {
        return new KnowledgeBase(
                sources,
                schema,
                facts(snapshot, budget),
                statistics(snapshot, budget),
                table -> Views.size(table, snapshot),
                budget);
    }

    @Override
    public Facts facts(Snapshot snapshot, Budget budget) {
        return kept(snapshot, budget).beside(Views.facts(this, snapshot));
    }

    @Override
    public Statistics statistics(Snapshot snapshot, Budget budget) {
        return Statistics.with(Views.statistics(snapshot, budget), kept(snapshot, budget));
    }

    KeptView kept(Snapshot snapshot, Budget budget) {
        return keepers.on(snapshot, declared(), budget);
    }

    Declared declared() {
        Declared known = declared;
        return known != null ? known : findDeclared();
    }

    private synchronized Declared findDeclared() {
        try {
            declared = declared != null
                    ? declared
                    : Declared.mayBeIn(structure) ? Declared.in(checked(), View.namesIn(structure)) : Declared.NOTHING;
        } catch (InputException midwayThroughATransaction) {
            declared = Declared.NOTHING;
        }
        return requireNonNull(declared);
    }

    @Override
    public synchronized CheckedProgram checked() {
        if (checked == null) {
            checked = Checker.check(sources, new Checker.Given(schema, Map.of(), Map.of(), meter));
        }
        return checked;
    }

    @Override
    public List<Relation> derivedRelations() {
        return checked().relations().stream()
                .filter(relation -> relation.hasRules() || !relation.facts().isEmpty() || !relation.hasTable())
                .toList();
    }

    /** The columns of each relation that rules or a view define. */
    public Map<String, List<Column>> computedRelations() {
        Map<String, List<Column>> relations = new LinkedHashMap<>();
        derivedRelations().forEach(relation -> relations.put(relation.name(), relation.columns()));
        View.all(structure).forEach(view -> relations.putIfAbsent(view.name(), view.ruleColumns()));
        return relations;
    }

    @Override
    public <T> T plan(Object key, Class<T> type, Supplier<T> make) {
        synchronized (planning) {
            Object known = plans().get(key);
            if (known != null) {
                return type.cast(known);
            }
        }
        T made = make.get();
        synchronized (planning) {
            Map<Object, Object> kept = plans();
            kept.put(key, made);
            if (kept.size() > MAX_CACHED_PLANS) {
                kept.remove(kept.keySet().iterator().next());
            }
        }
        return made;
    }

    private Map<Object, Object> plans() {
        Map<Object, Object> kept = plans.get();
        if (kept == null) {
            kept = new LinkedHashMap<>(16, 0.75f, true);
            plans = new SoftReference<>(kept);
        }
        return kept;
    }
}
