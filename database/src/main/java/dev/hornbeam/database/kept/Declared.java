package dev.hornbeam.database.kept;

import dev.hornbeam.engine.kept.KeptProgram;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.storage.store.Structure;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The relations that some stored rules declare kept.
 *
 * @param onViews those that cannot be, each with a view that it reads
 */
public record Declared(List<KeptProgram> programs, Map<Predicate, String> onViews) {
    public static final Declared NOTHING = new Declared(List.of(), Map.of());

    /** A view may read the clock, so its rows can change when no table does. */
    public static Declared in(CheckedProgram checked, Set<String> views) {
        Map<Predicate, String> onViews = new HashMap<>();
        for (Predicate predicate : checked.materialized()) {
            KeptProgram.tablesUnder(checked, predicate).stream()
                    .filter(views::contains)
                    .findFirst()
                    .ifPresent(view -> onViews.put(predicate, view));
        }
        return new Declared(
                KeptProgram.of(
                        checked,
                        checked.materialized().stream()
                                .filter(each -> !onViews.containsKey(each))
                                .toList()),
                onViews);
    }

    /** A quick test, which spares most databases the checking of their rules. */
    public static boolean mayBeIn(Structure structure) {
        return structure.ruleSets().values().stream().anyMatch(text -> text.contains("materialize"));
    }

    Optional<KeptProgram> programOf(Predicate predicate) {
        return programs.stream().filter(program -> program.offers(predicate)).findFirst();
    }
}
