package dev.hornbeam.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded tables of integers for the workloads. Sizes are given for a scale of one. */
final class Generator {
    private final Random random;
    private final double scale;

    Generator(long seed, double scale) {
        this.random = new Random(seed);
        this.scale = scale;
    }

    Map<String, List<int[]>> graph(int nodes, int edges) {
        return Map.of("edge", inBlocks(scaled(nodes), scaled(nodes), scaled(edges)));
    }

    Map<String, List<int[]>> dag() {
        int nodes = scaled(20_000);
        return Map.of("edge", distinct(5 * nodes, () -> {
            int one = below(nodes);
            int other = (one + 1 + below(nodes - 1)) % nodes;
            return row(Math.min(one, other), Math.max(one, other));
        }));
    }

    Map<String, List<int[]>> skewedGraph() {
        int nodes = scaled(100_000);
        return Map.of("edge", distinct(10 * nodes, () -> row(skewed(nodes), skewed(nodes))));
    }

    Map<String, List<int[]>> labelledGraph() {
        int nodes = scaled(3000);
        return Map.of(
                "link", distinct(6 * nodes, () -> row(below(nodes), below(nodes), below(10))),
                "closed", distinct(nodes / 20, () -> row(below(nodes))));
    }

    Map<String, List<int[]>> tree(int nodes) {
        return Map.of("parent", forest(1, scaled(nodes)));
    }

    Map<String, List<int[]>> tenants() {
        int tenants = Math.max(2, scaled(40));
        return Map.of("link", distinct(2000 * tenants, () -> row(below(tenants), below(500), below(500))));
    }

    /** Streets both ways between the neighbours of a square grid. */
    Map<String, List<int[]>> grid() {
        int side = (int) (600 * Math.sqrt(scale));
        List<int[]> roads = new ArrayList<>();
        for (int corner = 0; corner < side * side; corner++) {
            for (int next : corner % side < side - 1 ? row(corner + 1, corner + side) : row(corner + side)) {
                if (next < side * side) {
                    roads.add(row(corner, next, 1 + below(100)));
                    roads.add(row(next, corner, 1 + below(100)));
                }
            }
        }
        return Map.of("road", roads);
    }

    /** Statements that each stay inside a block of variables, as assignments stay inside one function. */
    Map<String, List<int[]>> pointers(int variables, int block) {
        int all = scaled(variables);
        return Map.of(
                "address", inBlocks(all, block, all / 4),
                "assign", inBlocks(all, block, all * 8 / 10),
                "load", inBlocks(all, block, all / (block < all ? 8 : 4)),
                "store", inBlocks(all, block, all / (block < all ? 8 : 4)));
    }

    Map<String, List<int[]>> aliases() {
        int all = scaled(160_000);
        return Map.of("assign", inBlocks(all, 100, all * 7 / 10), "dereference", inBlocks(all, 100, all / 4));
    }

    Map<String, List<int[]>> permissions() {
        int users = scaled(5000);
        int groups = scaled(1000);
        int folders = scaled(20_000);
        int documents = scaled(100_000);
        return Map.of(
                "member", distinct(3 * users, () -> row(below(users), below(groups))),
                "subgroup", forest(Math.min(20, groups / 2), groups),
                "inside", forest(Math.min(200, folders / 2), folders),
                "sealed", distinct(folders / 50, () -> row(below(folders))),
                "allow", distinct(4 * groups, () -> row(below(groups), below(folders), below(3))),
                "implies", List.of(row(2, 1), row(1, 0)),
                "filed", each(0, documents, document -> row(document, below(folders))),
                "barred", distinct(users, () -> row(below(users), below(documents))));
    }

    /**
     * An object-oriented program. Each method has ten variables, of which the first three are its receiver and its
     * parameters and the last is its result, and makes three calls. Every class has a method of each name, and makes objects of the three
     * classes of its package. Some names, classes and fields are far more common than others.
     */
    Map<String, List<int[]>> objectProgram() {
        int names = 20;
        int packageSize = 3 * names;
        int methods = packageSize * scaled(200);
        int fields = 30;
        Map<String, List<int[]>> tables = new TreeMap<>();
        tables.put("entry", each(0, methods / 3, entry -> row(3 * entry)));
        tables.put("alloc", each(0, 2 * methods, object -> row(local(object / 2), object, object / 2)));
        tables.put("class_of", each(0, 2 * methods, object -> row(object, object / 2 / packageSize * 3 + skewed(3))));
        tables.put("dispatch", each(0, methods, method -> row(method / names, method % names, method)));
        tables.put("move", each(0, 5 * methods, move -> row(local(move / 5), variable(move / 5))));
        tables.put("load", each(0, methods, method -> row(local(method), variable(method), skewed(fields))));
        tables.put("store", each(0, methods, method -> row(variable(method), skewed(fields), variable(method))));
        tables.put("invoke", each(0, 3 * methods, site -> row(variable(site / 3), skewed(names), site, site / 3)));
        tables.put("actual", each(0, 3 * methods, site -> row(site, below(2), variable(site / 3))));
        tables.put("result", each(0, 3 * methods, site -> row(site, local(site / 3))));
        tables.put("this_of", each(0, methods, method -> row(method, 10 * method)));
        tables.put(
                "formal",
                each(0, 2 * methods, formal -> row(formal / 2, formal % 2, formal / 2 * 10 + 1 + formal % 2)));
        tables.put("returns", each(0, methods, method -> row(method, 10 * method + 9)));
        return tables;
    }

    private int variable(int method) {
        return 10 * method + below(10);
    }

    private int local(int method) {
        return 10 * method + 3 + below(7);
    }

    /** Each node from {@code roots} on, with a parent among the earlier ones. */
    private List<int[]> forest(int roots, int nodes) {
        return each(roots, nodes, child -> row(child, below(child)));
    }

    private List<int[]> inBlocks(int nodes, int block, int count) {
        return distinct(count, () -> {
            int first = below(nodes);
            return row(first, first - first % block + below(Math.min(block, nodes)));
        });
    }

    private static List<int[]> each(int from, int to, IntFunction<int[]> row) {
        return IntStream.range(from, to).mapToObj(row).toList();
    }

    /** So many draws, sorted and without repeats. */
    private static List<int[]> distinct(int draws, Supplier<int[]> draw) {
        List<int[]> sorted =
                Stream.generate(draw).limit(draws).sorted(Arrays::compare).toList();
        return IntStream.range(0, draws)
                .filter(i -> i == 0 || !Arrays.equals(sorted.get(i), sorted.get(i - 1)))
                .mapToObj(sorted::get)
                .toList();
    }

    private static int[] row(int... values) {
        return values;
    }

    int scaled(int size) {
        return (int) Math.round(size * scale);
    }

    int below(int bound) {
        return random.nextInt(bound);
    }

    private int skewed(int bound) {
        return skewed(bound, 3);
    }

    /** The higher the power, the more often a small number comes. */
    int skewed(int bound, int power) {
        return (int) (bound * Math.pow(random.nextDouble(), power));
    }
}
