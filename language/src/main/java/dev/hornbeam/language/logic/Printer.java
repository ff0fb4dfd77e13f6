package dev.hornbeam.language.logic;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.language.value.Notations;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Prints rules so that they parse back. One printer gives each predicate one name, and no two the same. */
public final class Printer {

    private final Map<Predicate, String> names = new HashMap<>();
    private final Set<String> taken = new HashSet<>();

    /** Gives the predicate its name now, so that a generated one that is printed earlier cannot take it. */
    public String name(Predicate predicate) {
        return names.computeIfAbsent(predicate, unused -> {
            String wanted = predicate.spelling();
            return text(
                    unique(predicate instanceof Stored && taken.contains(wanted) ? wanted + "_rows" : wanted, taken));
        });
    }

    public String rule(Rule rule) {
        Function<Variable, String> variables = variableNames(rule);
        List<String> head = new ArrayList<>();
        for (Term argument : rule.head().arguments()) {
            Aggregate aggregate = rule.aggregates().get(head.size());
            String printed = expression(argument, variables);
            head.add(aggregate == null ? printed : aggregate.id() + "(" + printed + ")");
        }
        String body = rule.body().isEmpty() ? "" : " :- " + conjunction(rule.body(), variables);
        return applied(name(rule.predicate()), head) + body + ".";
    }

    public String fact(Predicate predicate, List<Value> row) {
        return applied(name(predicate), row.stream().map(Printer::value).toList()) + ".";
    }

    /** Prints a literal with the names that its variables have in {@code rule}. */
    public String literal(Literal literal, Rule rule) {
        return literal(literal, variableNames(rule));
    }

    private String literal(Literal literal, Function<Variable, String> variables) {
        if (literal instanceof Atom atom) {
            return applied(name(atom.predicate()), expressions(atom.arguments(), variables));
        } else if (literal instanceof Negation negation) {
            String body = conjunction(negation.body(), variables);
            return negation.body().size() == 1 && negation.negated() instanceof Atom
                    ? "not " + body
                    : "not (" + body + ")";
        } else if (literal instanceof Assignment assignment) {
            return expression(assignment.target(), variables) + " = " + expression(assignment.value(), variables);
        }
        Condition condition = (Condition) literal;
        Comparison comparison = condition.comparison();
        String left = expression(condition.left(), variables);
        String right = expression(condition.right(), variables);
        if (comparison == Comparison.IS_NULL || comparison == Comparison.IS_NOT_NULL) {
            return left + " " + comparison.symbol();
        }
        return comparison.isOnText()
                ? applied(comparison.symbol(), List.of(left, right))
                : left + " " + comparison.symbol() + " " + right;
    }

    /** A value as it is written in a program. */
    public static String value(Value value) {
        return Notations.of(value);
    }

    /** A name or a text, in quotes where it needs them. */
    public static String text(String text) {
        return Notations.ofText(text);
    }

    private String conjunction(List<Literal> body, Function<Variable, String> variables) {
        return body.isEmpty()
                ? "true"
                : body.stream().map(literal -> literal(literal, variables)).collect(joining(", "));
    }

    private static List<String> expressions(List<? extends Expression> all, Function<Variable, String> variables) {
        return all.stream().map(each -> expression(each, variables)).toList();
    }

    private static String expression(Expression expression, Function<Variable, String> variables) {
        if (expression instanceof Variable variable) {
            return variables.apply(variable);
        } else if (expression instanceof Constant constant) {
            return value(constant.value());
        } else if (expression instanceof Call call && isInfix(call)) {
            return call.arguments().stream()
                    .map(operand -> isInfix(operand)
                            ? "(" + expression(operand, variables) + ")"
                            : expression(operand, variables))
                    .collect(joining(" " + call.operation().symbol() + " "));
        } else if (expression instanceof Call call && call.operation() == Builtin.RECORD) {
            return "[" + String.join(", ", expressions(call.arguments(), variables)) + "]";
        } else if (expression instanceof Call call) {
            return applied(call.operation().symbol(), expressions(call.arguments(), variables));
        }
        return "_";
    }

    private static boolean isInfix(Expression expression) {
        return expression instanceof Call call && call.operation() instanceof Builtin builtin && builtin.isInfix();
    }

    private static String applied(String name, List<String> arguments) {
        return arguments.isEmpty() ? name : name + "(" + String.join(", ", arguments) + ")";
    }

    private static Function<Variable, String> variableNames(Rule rule) {
        Map<Variable, Integer> uses = new LinkedHashMap<>();
        rule.occurrences().forEach(variable -> uses.merge(variable, 1, Integer::sum));
        Set<String> used = new HashSet<>();
        Map<Variable, String> names = new HashMap<>();
        uses.forEach((variable, count) -> {
            String wanted = variable.isHidden() ? "V" : spelling(variable.name());
            names.put(variable, count == 1 ? "_" : unique(wanted, used));
        });
        return variable -> names.getOrDefault(variable, variable.name());
    }

    /** Another dialect's variable may be spelt in any way. */
    private static String spelling(String name) {
        String word = name.replaceAll("#.*|\\?", "");
        return word.isEmpty() || Character.isDigit(word.charAt(0))
                ? "V" + word
                : Character.toUpperCase(word.charAt(0)) + word.substring(1);
    }

    private static String unique(String wanted, Set<String> taken) {
        String name = wanted;
        for (int suffix = 2; !taken.add(name); suffix++) {
            name = wanted + suffix;
        }
        return name;
    }
}
