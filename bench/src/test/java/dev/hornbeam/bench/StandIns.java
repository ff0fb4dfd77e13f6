package dev.hornbeam.bench;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Small seeded tables in the shape of the real ones, which are not part of the project. */
final class StandIns {
    private final Random random = new Random(1);

    private StandIns() {}

    static void generate(Workload workload, Workload.Sink rows) {
        switch (workload) {
            case ONTOLOGY -> rows.addAll(new StandIns().ontology(3000));
            case BORROWS -> rows.addAll(new StandIns().function(3000, 300));
            case EDITS -> rows.addAll(new StandIns().edits(12_000));
            default -> Workload.CLOSURE_DAG.generate(1, 0.05, rows);
        }
    }

    /** The named classes come first, then as many conjunctions, and then as many restrictions. */
    private Map<String, List<int[]>> ontology(int classes) {
        return Map.of(
                "named", rows(classes, c -> row(c)),
                "told",
                        rows(
                                2 * classes,
                                i -> i < classes
                                        ? row(i, below(i + 1))
                                        : row(i - classes, below(6) == 0 ? 2 * classes + below(classes) : 0)),
                "both", rows(classes, c -> row(classes + c, below(classes), 2 * classes + below(classes))),
                "some", rows(classes, c -> row(2 * classes + c, below(20), below(classes))),
                "sub_role", rows(40, i -> row(i / 2, i % 2 == 0 ? i / 2 : 0)),
                "used_below", rows(classes, c -> row(classes + 2 * c)));
    }

    /** Straight code with a few jumps. */
    private Map<String, List<int[]>> function(int points, int variables) {
        Map<String, List<int[]>> tables = new HashMap<>();
        tables.put("next", rows(points + points / 10, p -> p < points ? row(p, p + 1) : near(below(points))));
        for (String name : List.of("used", "assigned", "dropped", "defined", "moved", "killed")) {
            tables.put(
                    name,
                    rows(
                            name.equals("dropped") ? variables / 10 : 3 * variables,
                            i -> row(below(variables), below(points))));
        }
        tables.put("path_of", rows(variables, v -> row(v, v)));
        tables.put("mentions", rows(2 * variables, i -> row(i / 2, below(variables))));
        tables.put("issued", rows(variables / 2, i -> row(i, i, below(points))));
        tables.put("invalidated", rows(2 * points, i -> row(below(points), below(variables))));
        return tables;
    }

    /** Most letters are typed after the one before. */
    private Map<String, List<int[]>> edits(int letters) {
        return Map.of(
                "typed", rows(letters, i -> row(i + 1, below(20) == 0 ? below(i + 1) : i)),
                "erased", rows(letters / 2, i -> row(i / 5 * 10 + i % 5)));
    }

    private int[] near(int point) {
        return row(point, point + below(30));
    }

    private int below(int bound) {
        return random.nextInt(bound);
    }

    private static List<int[]> rows(int count, IntFunction<int[]> row) {
        return IntStream.range(0, count).mapToObj(row).toList();
    }

    private static int[] row(int... values) {
        return values;
    }
}
