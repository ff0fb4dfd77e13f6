package dev.hornbeam.sql.bind;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;

/** Spells out GROUP BY as its keys, and the sets of them that make groups. */
record GroupingSets(BindingContext binding, Collected into, Function<SqlNode, Expr> keyOf) {
    private static final int MOST_SETS = 4096;

    void bind(List<SqlNode> elements) {
        boolean distinct = elements.size() == 1 && elements.get(0).getKind() == SqlKind.GROUP_BY_DISTINCT;
        List<Set<Integer>> sets = product((distinct ? ((SqlCall) elements.get(0)).getOperandList() : elements)
                .stream().map(this::sets).toList());
        into.groupingSets.addAll(distinct ? new LinkedHashSet<>(sets) : sets);
    }

    private List<Set<Integer>> sets(SqlNode element) {
        List<SqlNode> parts = element instanceof SqlCall call ? call.getOperandList() : List.of();
        return switch (element.getKind()) {
            case GROUPING_SETS ->
                parts.stream().flatMap(part -> sets(part).stream()).toList();
            case CUBE ->
                product(parts.stream()
                        .map(part -> List.of(keys(part), Set.<Integer>of()))
                        .toList());
            case ROLLUP ->
                IntStream.rangeClosed(0, parts.size())
                        .mapToObj(dropped -> parts.subList(0, parts.size() - dropped).stream()
                                .flatMap(part -> keys(part).stream())
                                .collect(Collectors.toSet()))
                        .toList();
            default -> List.of(keys(element));
        };
    }

    private Set<Integer> keys(SqlNode element) {
        if (element instanceof SqlNodeList) {
            return Set.of();
        } else if (element instanceof SqlCall row && row.getOperator().getName().equals("row")) {
            return row.getOperandList().stream()
                    .flatMap(part -> keys(part).stream())
                    .collect(Collectors.toSet());
        }
        Expr key = keyOf.apply(element);
        into.keys.computeIfAbsent(
                key,
                unused -> key instanceof Expr.Variable own && !binding.isFixed(own)
                        ? own
                        : binding.variableFor(key, Exprs.print(key)));
        return Set.of(List.copyOf(into.keys.keySet()).indexOf(key));
    }

    private static List<Set<Integer>> product(List<List<Set<Integer>>> factors) {
        List<Set<Integer>> sets = List.of(new HashSet<>());
        for (List<Set<Integer>> factor : factors) {
            if ((long) sets.size() * factor.size() > MOST_SETS) {
                throw new LimitException(
                        Code.INPUT_LIMIT,
                        null,
                        "this GROUP BY has more than the limit of " + MOST_SETS + " grouping sets",
                        "give CUBE fewer columns");
            }
            sets = sets.stream()
                    .flatMap(set -> factor.stream()
                            .<Set<Integer>>map(more -> Stream.concat(set.stream(), more.stream())
                                    .collect(Collectors.toCollection(HashSet::new))))
                    .toList();
        }
        return sets;
    }
}
