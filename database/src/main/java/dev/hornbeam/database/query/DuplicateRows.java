package dev.hornbeam.database.query;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.DiagnosticText;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.value.Aggregate;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Warns where a total ranges over a table that has a row twice. A relation is a set, so the row counts once, unlike in SQL. */
public final class DuplicateRows {
    /** Only so many rows are looked at, so that the warning never costs more than the answer. */
    private static final int ROWS_FOR_ALL_GROUPS = 1 << 16;

    private static final int ROWS_FOR_SOME_GROUPS = 1 << 10;

    private static final Set<Aggregate> COUNTING = Set.of(Aggregate.COUNT, Aggregate.SUM, Aggregate.AVG);

    private DuplicateRows() {}

    public static List<String> warnings(Plan plan, Facts facts, Budget budget) {
        Plan fromRules = plan.fromRules();
        // A query on kept rows is very quick, so check fewer rows, or the warning would cost more than the answer.
        return fromRules != null
                ? warnings(fromRules, ROWS_FOR_SOME_GROUPS, facts, budget)
                : warnings(plan, ROWS_FOR_ALL_GROUPS, facts, budget);
    }

    private static List<String> warnings(Plan plan, int rowsForAllGroups, Facts facts, Budget budget) {
        Map<String, String> byTable = new LinkedHashMap<>();
        for (Group group : plan.groups()) {
            if (group.method() != Group.Method.AGGREGATION && group.method() != Group.Method.SETTLING) {
                continue;
            }
            for (Predicate member : group.predicates()) {
                Program written = plan.program().normalised();
                for (Rule total : written.rulesOf(member instanceof Adorned call ? call.of() : member)) {
                    if (!Collections.disjoint(total.aggregates().values(), COUNTING)) {
                        int most = member.isWhole() ? rowsForAllGroups : ROWS_FOR_SOME_GROUPS;
                        for (Rule bindings :
                                written.rulesOf(total.positiveAtoms().get(0).predicate())) {
                            bindings.positiveAtoms().stream()
                                    .filter(atom -> atom.predicate() instanceof Stored)
                                    .map(atom -> atom.predicate().userName())
                                    .filter(name ->
                                            plan.program().relation(name).hasTable()
                                                    && !byTable.containsKey(name)
                                                    && hasDuplicates(
                                                            name,
                                                            plan.program()
                                                                    .relation(name)
                                                                    .columns()
                                                                    .size(),
                                                            most,
                                                            facts,
                                                            budget))
                                    .forEach(name -> byTable.put(name, warning(name, bindings)));
                        }
                    }
                }
            }
        }
        return List.copyOf(byTable.values());
    }

    private static String warning(String table, Rule rule) {
        return DiagnosticText.of(new Diagnostic(
                Code.DUPLICATE_ROWS,
                rule.origin().span(),
                "the table " + table + " has duplicate rows, which count once here",
                "to count each, give the table a column that tells them apart, or use SQL"));
    }

    private static boolean hasDuplicates(String predicate, int arity, int most, Facts facts, Budget budget) {
        String table = Schema.tableName(predicate);
        Rows rows = requireNonNull(facts.open(Set.of(table), budget).byName().get(table));
        if (!rows.isInMemory() || (most == ROWS_FOR_SOME_GROUPS && rows.size() > most)) {
            return false;
        }
        int[] columns = TupleSet.firstSlots(arity);
        Slice all = rows.scan(columns);
        TupleSet seen = new TupleSet(columns.length, Memory.UNCOUNTED);
        int[] row = new int[columns.length];
        for (int i = all.from(); i < Math.min(all.to(), all.from() + most); i++) {
            for (int column : columns) {
                row[column] = all.columns()[column][i];
            }
            if (!seen.add(row, columns)) {
                return true;
            }
        }
        return false;
    }
}
