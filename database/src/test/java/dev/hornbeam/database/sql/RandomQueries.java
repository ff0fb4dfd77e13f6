package dev.hornbeam.database.sql;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Queries and writes on the small tables of schema.sql. Every query has the columns a and b, of integers, and t, of text. */
final class RandomQueries {
    private final SplittableRandom random;
    private final List<String> tables = new ArrayList<>(List.of("p", "q", "e", "e", "pq"));
    private int names;

    RandomQueries(SplittableRandom random) {
        this.random = random;
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private boolean oneIn(int count) {
        return random.nextInt(count) == 0;
    }

    private String digit() {
        return Integer.toString(random.nextInt(6));
    }

    String statement() {
        return query(2, List.of()) + (oneIn(3) ? " ORDER BY " + totalOrder("") : "");
    }

    /** {@code outer} are the tables that it may be correlated with. */
    private String query(int depth, List<String> outer) {
        return switch (random.nextInt(depth == 0 ? 6 : 12)) {
            case 6 ->
                "(" + query(depth - 1, outer) + ") " + pick("UNION", "UNION", "INTERSECT", "EXCEPT") + pick("", " ALL")
                        + " (" + query(depth - 1, outer) + ")";
            case 7 ->
                "SELECT * FROM ((" + query(depth - 1, outer) + ") ORDER BY " + totalOrder("")
                        + pick(" LIMIT 3", " LIMIT 4 OFFSET 2", " OFFSET 1", " FETCH FIRST 2 ROWS WITH TIES") + ") x"
                        + ++names;
            case 8 ->
                with(
                        "(a, b, t) AS " + pick("", "MATERIALIZED ", "NOT MATERIALIZED ") + "(" + query(depth - 1, outer)
                                + ")",
                        "w" + ++names,
                        "",
                        depth,
                        outer);
            case 9, 10 -> recursive(depth, outer);
            default -> select(depth, outer);
        };
    }

    private String with(String definition, String name, String recursive, int depth, List<String> outer) {
        tables.addAll(Collections.nCopies(8, name));
        String body = select(depth - 1, outer);
        tables.removeIf(name::equals);
        return "SELECT * FROM (WITH " + recursive + name + definition + " " + body + ") x" + ++names;
    }

    private String recursive(int depth, List<String> outer) {
        String name = "r" + ++names;
        String edge = "s" + names;
        boolean all = oneIn(3);
        boolean trails = !all && oneIn(4);
        List<String> both = List.of(name, edge);
        String seed = "SELECT a::int8, b::int8, t FROM (" + (oneIn(2) ? "SELECT * FROM e" : query(depth - 1, outer))
                + ") x" + ++names;
        String columns = all || oneIn(2)
                ? name + ".a, " + edge + ".b"
                : pick(
                        edge + ".b, " + name + ".b",
                        "(" + name + ".a + 1) % 5, " + edge + ".b",
                        name + ".b, " + name + ".a",
                        "least(" + name + ".a, " + edge + ".a), " + edge + ".b");
        String step = "SELECT " + (trails ? columns.replaceAll("\\.[ab]", "$0::int8") : columns) + ", "
                + pick(name + ".t", name + ".t", edge + ".t", "left(" + edge + ".t || " + name + ".t, 2)") + " FROM "
                + name + " JOIN " + (trails ? "e" : pick("e", "e", "p", "pq")) + " " + edge + " ON " + edge + ".a = "
                + name + ".b WHERE " + (all ? edge + ".b > " + name + ".b AND " : "")
                + test(oneIn(3) ? 1 : 0, concat(both, oneIn(3) ? outer : List.of()));
        if (trails) {
            String search = "SEARCH " + pick("DEPTH", "BREADTH") + " FIRST BY b, t SET rank CYCLE " + pick("b", "a, b")
                    + " SET looped USING trail";
            return "SELECT * FROM (WITH RECURSIVE " + name
                    + "(a, b, t) AS (SELECT a::int8, b::int8, t FROM e WHERE a = 1 UNION ALL " + step + " AND " + edge
                    + ".id < 7) " + search
                    + " SELECT dense_rank() OVER (ORDER BY rank) AS a, looped::int AS b, trail::text AS t FROM " + name
                    + ") x" + ++names;
        }
        return with(
                "(a, b, t) AS (" + (oneIn(5) || all ? "(" + seed + " ORDER BY " + totalOrder("") + " LIMIT 4)" : seed)
                        + (all ? " UNION ALL " : " UNION ") + step + ")",
                name,
                "RECURSIVE ",
                depth,
                outer);
    }

    private String select(int depth, List<String> outer) {
        List<String> own = new ArrayList<>();
        String from = from(depth, outer, own);
        List<String> visible = concat(concat(own, own), outer);
        String rest = " FROM " + from + (oneIn(3) ? "" : " WHERE " + test(depth, visible));
        String table = pick(own);
        return switch (random.nextInt(10)) {
            case 0, 1 -> grouped(table, own, rest);
            case 2, 3 -> "SELECT " + table + ".a, " + window(table) + " AS b, " + table + ".t" + rest;
            case 4 ->
                "SELECT * FROM (SELECT DISTINCT ON (%1$s.a) %1$s.a, %1$s.b, %1$s.t%2$s ORDER BY %1$s.a, %1$s.b DESC, %1$s.t) x%3$d"
                        .formatted(table, rest, ++names);
            default ->
                "SELECT " + pick("", "", "DISTINCT ") + number(depth, visible) + " AS a, " + number(depth, visible)
                        + " AS b, " + text(visible) + " AS t" + rest;
        };
    }

    private String from(int depth, List<String> outer, List<String> own) {
        StringBuilder from = new StringBuilder(source(depth, outer, own));
        for (int joins = random.nextInt(depth == 2 ? 3 : 2); joins > 0; joins--) {
            String kind = pick("", "", "", " LEFT", " LEFT", " RIGHT", " FULL");
            String left = pick(own);
            boolean lateral = depth > 0 && kind.length() < 6 && !kind.equals(" FULL") && oneIn(4);
            from.append(kind)
                    .append(" JOIN ")
                    .append(
                            lateral
                                    ? "LATERAL (" + query(depth - 1, concat(own, outer)) + ") " + alias(own)
                                    : source(depth, outer, own));
            // PostgreSQL has a FULL JOIN only on equalities.
            from.append(" ON ")
                    .append(left)
                    .append(pick(".a", ".b"))
                    .append(kind.equals(" FULL") || !oneIn(6) ? " = " : pick(" < ", " >= ", " BETWEEN 1 AND "))
                    .append(own.get(own.size() - 1))
                    .append(pick(".a", ".b"));
            from.append(!kind.equals(" FULL") && oneIn(3) ? " AND " + test(0, own) : "");
        }
        return from.toString();
    }

    private String source(int depth, List<String> outer, List<String> own) {
        return (depth > 0 && oneIn(3) ? "(" + query(depth - 1, outer) + ")" : pick(tables)) + " " + alias(own);
    }

    private String alias(List<String> own) {
        own.add("t" + ++names);
        return "t" + names;
    }

    private String grouped(String table, List<String> own, String rest) {
        String a = table + ".a";
        String t = table + ".t";
        String keys = pick(
                        "%s, %s",
                        "%s, %s",
                        "ROLLUP (%s, %s)",
                        "CUBE (%s, %s)",
                        "GROUPING SETS ((%s), (%s), ())",
                        "%s, ROLLUP (%s)")
                .formatted(a, t);
        return oneIn(4)
                ? "SELECT " + aggregate(own) + " AS a, " + aggregate(own) + " AS b, "
                        + pick(
                                        "max(%s)",
                                        "string_agg(%1$s, '-' ORDER BY %1$s DESC)",
                                        "left(array_agg(DISTINCT %s)::text, 20)")
                                .formatted(text(own))
                        + " AS t" + rest
                : "SELECT " + a + ", "
                        + pick(
                                aggregate(own),
                                aggregate(own),
                                "grouping(" + t + ", " + a + ")",
                                "rank() OVER (ORDER BY " + aggregate(own) + ")")
                        + " AS b, " + t + rest + " GROUP BY " + keys
                        + pick("", "", " HAVING " + aggregate(own) + " > 1", " HAVING " + a + " = " + digit());
    }

    private String aggregate(List<String> own) {
        return "("
                + pick(
                                "count(*)",
                                "count(%s)",
                                "count(DISTINCT %s)",
                                "sum(%s)",
                                "sum(DISTINCT %s)",
                                "min(%s)",
                                "max(%s)",
                                "bit_or(%s)")
                        .formatted(column(own) + pick("", " + 1"))
                + (oneIn(4) ? " FILTER (WHERE " + test(0, own) + ")" : "") + ")::int4";
    }

    private String window(String table) {
        String over = " OVER (" + pick("", "PARTITION BY " + table + ".a ", "PARTITION BY " + table + ".t ");
        String byKey =
                "ORDER BY " + table + pick(".a", ".b") + pick("", " DESC") + pick("", " NULLS FIRST", " NULLS LAST");
        String byRow = "ORDER BY " + totalOrder(table + ".");
        String value = table + ".b";
        return "("
                + switch (random.nextInt(5)) {
                    case 0 ->
                        pick("rank()", "dense_rank()", "64 * percent_rank()", "64 * cume_dist()") + over + byKey + ")";
                    case 1 ->
                        pick("row_number()", "ntile(3)", "lag(%s)", "lead(%s, 2)", "lag(%s, -1, 7)", "lead(%s, 0)")
                                        .formatted(value)
                                + over + byRow + ")";
                    case 2 ->
                        pick("first_value(%s)", "last_value(%s)", "nth_value(%s, 2)", "sum(%s)", "min(%s)")
                                        .formatted(value)
                                + over + byRow + frame(pick("ROWS", "GROUPS")) + ")";
                    default ->
                        pick("sum(%s)", "count(*)", "max(%s)", "12 * avg(%s)", "count(*) FILTER (WHERE %s > 2)")
                                        .formatted(value)
                                + over + (oneIn(5) ? "" : byKey + frame(pick("RANGE", "RANGE", "GROUPS"))) + ")";
                }
                + ")::int4";
    }

    private String frame(String unit) {
        List<String> edges = List.of(
                "UNBOUNDED PRECEDING",
                digit() + " PRECEDING",
                "1 PRECEDING",
                "CURRENT ROW",
                "1 FOLLOWING",
                digit() + " FOLLOWING",
                "UNBOUNDED FOLLOWING");
        int start = random.nextInt(edges.size() - 1);
        return oneIn(4)
                ? ""
                : " " + unit + " BETWEEN " + edges.get(start) + " AND "
                        + edges.get(random.nextInt(Math.max(1, start), edges.size()))
                        + pick("", "", "", " EXCLUDE CURRENT ROW", " EXCLUDE GROUP", " EXCLUDE TIES");
    }

    private String totalOrder(String table) {
        return table + "b" + pick("", " DESC", " NULLS FIRST") + ", " + table + "t" + pick("", " DESC NULLS LAST")
                + ", " + table + "a";
    }

    private String column(List<String> visible) {
        return pick(visible) + pick(".a", ".b");
    }

    private String text(List<String> visible) {
        return pick("%s.t", "%s.t", "%s.t", "upper(%s.t)", "coalesce(%s.t, 'x')", "%s.a::text")
                .formatted(pick(visible));
    }

    private String number(int depth, List<String> visible) {
        return switch (random.nextInt(depth == 0 ? 11 : 13)) {
            case 0 -> column(visible) + pick(" + ", " - ") + column(visible);
            case 1 -> "coalesce(" + column(visible) + ", " + digit() + ")";
            case 2 -> "CASE WHEN " + test(0, visible) + " THEN " + column(visible) + " ELSE " + digit() + " END";
            case 3 -> "(" + digit() + " + 0)";
            case 11 ->
                "(SELECT " + pick("count(*)", "max(b)", "min(a)") + " FROM (" + query(depth - 1, visible) + ") x"
                        + ++names + ")";
            case 12 -> "(" + test(depth, visible) + ")::int4";
            default -> column(visible);
        };
    }

    private String test(int depth, List<String> visible) {
        String column = column(visible);
        String not = pick("", "", "NOT ");
        return switch (random.nextInt(depth == 0 ? 11 : 17)) {
            case 0, 1 -> column + " = " + pick(digit(), column(visible));
            case 2 -> column + pick(" < ", " >= ", " <> ") + pick(digit(), column(visible));
            case 3 -> column + " IS " + not + pick("NULL", "DISTINCT FROM " + column(visible));
            case 4 ->
                column + " " + not
                        + pick(
                                "IN (1, 2, 4)",
                                "IN (0, 3, NULL)",
                                "BETWEEN 1 AND " + column(visible),
                                "IN (2, " + column(visible) + ")");
            case 5 ->
                "(" + column + ", " + column(visible) + ") "
                        + pick(
                                not + "IN ((1, 2), (2, 3), (0, 1), (NULL, 4))",
                                "< (2, 3)",
                                ">= (" + column(visible) + ", 2)");
            case 6 -> not + "(" + test(depth, visible) + pick(" OR ", " AND ") + test(0, visible) + ")";
            case 7 -> text(visible) + pick(" = 'x'", " LIKE 'y%'", " > " + text(visible));
            case 8 -> "CASE WHEN " + column + " <> 0 THEN 6 / " + column + " > 1 END";
            case 9 -> column + pick(" = ANY ", " <> ALL ") + "(ARRAY[1, " + column(visible) + "])";
            case 10 -> "(" + column + " = " + digit() + " OR " + column(visible) + " = " + digit() + ")";
            case 11, 12 -> not + "EXISTS (" + subquery("1", depth, visible) + ")";
            case 13, 14 -> column + " " + not + "IN (" + subquery("b", depth, visible) + ")";
            case 15 ->
                "(" + column + ", " + column(visible) + ") " + not + "IN (" + subquery("a, b", depth, visible) + ")";
            default ->
                column + pick(" = ", " <> ", " < ", " >= ") + pick("ANY", "ALL") + " (" + subquery("a", depth, visible)
                        + ")";
        };
    }

    private String subquery(String columns, int depth, List<String> visible) {
        String source = oneIn(2) ? pick(tables) : "(" + query(depth - 1, oneIn(2) ? visible : List.of()) + ")";
        String alias = "x" + ++names;
        return "SELECT " + columns + " FROM " + source + " " + alias
                + pick(
                        "",
                        " WHERE " + alias + ".a = " + column(visible),
                        " WHERE " + test(0, concat(List.of(alias, alias), visible)));
    }

    /** Changes table p, whose key is id. No row has two matches, since which of them counts is not defined. */
    String write() {
        String keyed = "(SELECT a, min(b) AS b, max(t) AS t FROM (" + query(1, List.of())
                + ") y WHERE a IS NOT NULL GROUP BY a) s";
        List<String> both = List.of("p", "s");
        String returning = pick("", " RETURNING p.id, p.b + 1, p.t");
        return switch (random.nextInt(6)) {
            case 0 ->
                "INSERT INTO p(id, a, t) SELECT a + 4, b, t FROM " + keyed
                        + pick(
                                "",
                                " ON CONFLICT DO NOTHING",
                                " ON CONFLICT (id) DO UPDATE SET b = p.a + excluded.a WHERE "
                                        + test(0, List.of("p", "excluded")))
                        + returning;
            case 1 ->
                "UPDATE p SET a = " + number(1, List.of("p")) + ", (b, t) = (a, 'new') WHERE " + test(1, List.of("p"))
                        + returning;
            case 2 ->
                "UPDATE p SET b = " + number(0, both) + " FROM " + keyed + " WHERE s.a = p.a AND " + test(0, both)
                        + returning;
            case 3 -> "DELETE FROM p WHERE " + test(2, List.of("p")) + returning;
            case 4 ->
                "DELETE FROM p USING (" + query(1, List.of()) + ") s WHERE s.a = p.b AND " + test(0, both) + returning;
            default ->
                "MERGE INTO p USING " + keyed + " ON p.id = s.a + 4 WHEN MATCHED AND " + test(0, both) + " THEN "
                        + pick("DELETE", "DO NOTHING")
                        + " WHEN MATCHED THEN UPDATE SET a = s.b, t = p.t || s.t WHEN NOT MATCHED AND "
                        + test(0, List.of("s")) + " THEN INSERT (id, a) VALUES (s.a + 4, s.b)";
        };
    }

    private static List<String> concat(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
