package dev.hornbeam.bench;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Another way to ask a workload's question, which has as many answers. It works on rules that stand one to a line. */
enum Respelling {
    LITERALS_PERMUTED,
    RULES_PERMUTED,
    COLUMNS_PERMUTED,
    CONSTANT_COLUMN,
    TRUE_FILTER,
    ONE_MORE_RULE,
    TEXT_FOR_INTEGERS;

    /** A program and its tables. */
    record Question(String rules, Map<String, List<List<Value>>> tables) {}

    static final Pattern ATOM = Pattern.compile("\\b(?!min\\(|concat\\()([a-z]\\w*)\\(((?:[^()]|\\(\\w+\\))*)\\)");
    private static final Pattern VARIABLE = Pattern.compile("\\b[A-Z]\\w*");
    private static final String BETWEEN_LITERALS = ", (?![^(]*\\))";

    /** The tables whose last column is a quantity, which stays a number. */
    private static final Set<String> WEIGHTED = Set.of("road");

    /** Some workloads have text already, and one computes with its integers. */
    boolean suits(Workload workload) {
        return this != TEXT_FOR_INTEGERS
                || ((workload.isReal() || !workload.hasText()) && workload != Workload.OFFSETS);
    }

    Question apply(Question question, long seed) {
        Random random = new Random(seed);
        List<String> lines = new ArrayList<>(
                question.rules().lines().filter(line -> line.contains(":-")).toList());
        String query = question.rules()
                .lines()
                .filter(line -> line.startsWith("?-"))
                .findFirst()
                .orElseThrow();
        switch (this) {
            case LITERALS_PERMUTED -> lines.replaceAll(rule -> withBodyShuffled(rule, random));
            case RULES_PERMUTED -> Collections.shuffle(lines, random);
            case TRUE_FILTER ->
                lines.replaceAll(
                        rule -> rule.replaceAll("\\.$", ", " + variables(rule).get(0) + " != -1."));
            case ONE_MORE_RULE -> {
                List<String> variables = variables(query);
                Collections.reverse(variables);
                String asked = "asked(" + String.join(", ", variables) + ")";
                lines.add(asked + " :-" + query.substring(2));
                query = "?- " + asked + ".";
            }
            default -> {}
        }
        String rules = String.join("\n", lines) + "\n" + query;
        Map<String, List<List<Value>>> tables = new HashMap<>();
        question.tables()
                .forEach((name, rows) -> tables.put(
                        name,
                        rows.stream()
                                .map(row -> respell(name, row, seed, Value.of(7), Respelling::asText))
                                .toList()));
        if (this == TEXT_FOR_INTEGERS) {
            rules = Pattern.compile("(?<=< )\\d+").matcher(rules).replaceAll(bound -> quoted(bound.group()));
        }
        return new Question(
                ATOM.matcher(rules)
                        .replaceAll(atom -> atom.group(1)
                                + respell(
                                                atom.group(1),
                                                List.of(atom.group(2).split(", ")),
                                                seed,
                                                "7",
                                                term -> term.matches("\\d+")
                                                                && !atom.group(1)
                                                                        .equals("above")
                                                        ? quoted(term)
                                                        : term)
                                        .stream()
                                        .collect(joining(", ", "(", ")"))),
                tables);
    }

    /** Does the same to the arguments of an atom as to the values of a row. */
    private <T> List<T> respell(String relation, List<T> columns, long seed, T constant, UnaryOperator<T> asText) {
        List<T> respelled = new ArrayList<>(columns);
        Random random = new Random(new SplittableRandom(seed + relation.hashCode()).nextLong());
        switch (this) {
            case COLUMNS_PERMUTED -> Collections.shuffle(respelled, random);
            case CONSTANT_COLUMN -> respelled.add(random.nextInt(columns.size() + 1), constant);
            case TEXT_FOR_INTEGERS ->
                respelled
                        .subList(0, columns.size() - (WEIGHTED.contains(relation) ? 1 : 0))
                        .replaceAll(asText);
            default -> {}
        }
        return respelled;
    }

    private static String withBodyShuffled(String rule, Random random) {
        int body = rule.indexOf(":- ") + 3;
        List<String> literals =
                Arrays.asList(rule.substring(body, rule.length() - 1).split(BETWEEN_LITERALS));
        Collections.shuffle(literals, random);
        return rule.substring(0, body) + String.join(", ", literals) + ".";
    }

    private static List<String> variables(String text) {
        return new ArrayList<>(VARIABLE.matcher(text)
                .results()
                .map(MatchResult::group)
                .distinct()
                .toList());
    }

    private static Value asText(Value number) {
        return Value.of(padded(((Value.Int) number).number()));
    }

    private static String quoted(String number) {
        return "'" + padded(Long.parseLong(number)) + "'";
    }

    /** Texts of one length are in the order of their numbers. */
    private static String padded(long number) {
        return String.format(Locale.ROOT, "%07d", number);
    }
}
