package dev.hornbeam.bench;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Another way to divide a workload into tables, rules and queries. Its last query has as many answers. */
enum Rearrangement {
    /** All tables are one, with a column that says which a row belongs to, and a view of it for each. */
    ONE_WIDE_TABLE,
    /** Each table has a column more, and a view without it. */
    VIEWS_OF_WIDER_TABLES,
    /** Every derived predicate is read through a rule that only repeats it. */
    RULES_IN_BETWEEN,
    SEVERAL_QUERIES;

    Respelling.Question apply(Respelling.Question question) {
        return switch (this) {
            case ONE_WIDE_TABLE -> inOneTable(question);
            case VIEWS_OF_WIDER_TABLES -> widened(question);
            case RULES_IN_BETWEEN -> withRulesInBetween(question);
            case SEVERAL_QUERIES -> {
                String query = question.rules().substring(question.rules().indexOf("?-"));
                yield new Respelling.Question(question.rules() + query + query, question.tables());
            }
        };
    }

    private static Respelling.Question inOneTable(Respelling.Question question) {
        int width = question.tables().values().stream()
                .mapToInt(rows -> rows.get(0).size())
                .max()
                .orElseThrow();
        List<List<Value>> wide = new ArrayList<>();
        StringBuilder views = new StringBuilder();
        new TreeMap<>(question.tables()).forEach((name, rows) -> {
            int arity = rows.get(0).size();
            for (List<Value> row : rows) {
                List<Value> cells = new ArrayList<>(List.of(Value.of(name)));
                IntStream.range(0, width).forEach(column -> cells.add(row.get(Math.min(column, arity - 1))));
                wide.add(cells);
            }
            views.append(name + "(" + variables(arity) + ") :- wide(" + name + ", " + variables(arity)
                    + ", _".repeat(width - arity) + ").\n");
        });
        return new Respelling.Question(views + question.rules(), Map.of("wide", wide));
    }

    private static Respelling.Question widened(Respelling.Question question) {
        Map<String, List<List<Value>>> tables = new HashMap<>();
        StringBuilder views = new StringBuilder();
        question.tables().forEach((name, rows) -> {
            tables.put(
                    name + "_rows",
                    IntStream.range(0, rows.size())
                            .mapToObj(row -> Stream.concat(Stream.of(Value.of(row)), rows.get(row).stream())
                                    .toList())
                            .toList());
            String variables = variables(rows.get(0).size());
            views.append(name + "(" + variables + ") :- " + name + "_rows(_, " + variables + ").\n");
        });
        return new Respelling.Question(views + question.rules(), tables);
    }

    private static Respelling.Question withRulesInBetween(Respelling.Question question) {
        Set<String> repeats = new TreeSet<>();
        StringBuilder rules = new StringBuilder();
        for (String line :
                question.rules().lines().filter(each -> !each.startsWith("%")).toList()) {
            int body = line.indexOf("- ");
            rules.append(line, 0, body)
                    .append(Respelling.ATOM.matcher(line.substring(body)).replaceAll(atom -> {
                        if (question.tables().containsKey(atom.group(1))) {
                            return atom.group();
                        }
                        String arguments = "(" + variables(atom.group(2).split(", ", -1).length) + ")";
                        repeats.add(atom.group(1) + "_again" + arguments + " :- " + atom.group(1) + arguments + ".\n");
                        return atom.group(1) + "_again(" + atom.group(2) + ")";
                    }));
            rules.append('\n');
        }
        return new Respelling.Question(String.join("", repeats) + rules, question.tables());
    }

    private static String variables(int count) {
        return IntStream.range(0, count).mapToObj(column -> "V" + column).collect(joining(", "));
    }
}
