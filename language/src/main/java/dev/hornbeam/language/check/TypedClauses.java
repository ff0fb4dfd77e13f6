package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Applies what {@link TypeInference} found to one clause. Relations do not tell 3.0 from 3, so a variable that may hold a
 * decimal is marked as one wherever it enters arithmetic. Values that can never match or compute are reported.
 *
 * <pre>
 * half(H) :- price(P), H = P / 2.    becomes    half(H) :- price(P), H = decimal(P) / 2.
 * </pre>
 */
final class TypedClauses {
    private final Clause clause;
    private final TypeInference typing;
    private final Findings findings;

    private final Consumer<Diagnostic> incomparable;

    private TypedClauses(Clause clause, TypeInference typing, Findings findings, Consumer<Diagnostic> incomparable) {
        this.incomparable = incomparable;
        this.clause = clause;
        this.typing = typing;
        this.findings = findings;
    }

    static Clause of(
            Clause clause,
            Signatures signatures,
            TypeInference typing,
            Findings findings,
            Consumer<Diagnostic> incomparable) {
        TypedClauses typed = new TypedClauses(clause, typing, findings, incomparable);
        List<List<Literal>> branches = new ArrayList<>();
        for (List<Literal> branch : clause.branches()) {
            TypeInference.Scope scope = typing.scope(clause.head(), branch);
            if (!(clause.predicate() instanceof Predicate.Answer)) {
                typed.checkHead(signatures.of(clause.predicate()), scope);
            }
            branches.add(typed.conjunction(branch, scope));
        }
        return clause.with(clause.head(), branches);
    }

    private void checkHead(PredicateDraft signature, TypeInference.Scope scope) {
        for (int i = 0; i < clause.head().arguments().size(); i++) {
            Term argument = clause.head().argument(i);
            Aggregate aggregate = clause.aggregates().get(i);
            if (aggregate != null && aggregate.adds()) {
                requireNumber(
                        aggregate.id(), scope.of(argument), clause.origin().span());
            }
            int kinds = TypeInference.aggregated(aggregate, scope.of(argument));
            if (!signature.isTyped && !Kinds.allows(signature.declaredType(i), kinds)) {
                findings.add(
                        Code.TYPE_MISMATCH,
                        clause.origin().of(argument),
                        "column " + signature.columnNames().get(i) + " is declared "
                                + signature.declaredType(i).id() + ", but this rule gives it " + Kinds.describe(kinds),
                        "change the rule or the declaration");
            }
        }
    }

    private List<Literal> conjunction(List<Literal> body, TypeInference.Scope scope) {
        Map<Variable, Integer> firstMatch = new HashMap<>();
        List<Literal> typed = new ArrayList<>();
        for (Literal literal : body) {
            if (literal instanceof Atom atom) {
                checkMatches(atom, scope, firstMatch);
                typed.add(atom);
            } else if (literal instanceof Negation negation) {
                typed.add(new Negation(conjunction(negation.body(), scope.within(negation))));
            } else if (literal instanceof Assignment assignment) {
                typed.add(new Assignment(assignment.target(), expression(assignment.value(), scope)));
            } else if (literal instanceof Condition test) {
                checkComparison(test, scope);
                typed.add(new Condition(
                        test.comparison(), expression(test.left(), scope), expression(test.right(), scope)));
            }
        }
        return typed;
    }

    private void checkMatches(Atom atom, TypeInference.Scope scope, Map<Variable, Integer> firstMatch) {
        for (int i = 0; i < atom.arguments().size(); i++) {
            int column = typing.column(atom.predicate(), i);
            Term argument = atom.argument(i);
            int other = scope.of(argument);
            if (argument instanceof Variable variable && Kinds.values(other) == 0) {
                other = firstMatch.computeIfAbsent(variable, unused -> column);
            }
            if (Kinds.disjoint(column, other)) {
                String subject = argument instanceof Constant constant
                        ? Printer.value(constant.value())
                        : ((Variable) argument).name();
                findings.add(
                        Code.NEVER_MATCHES,
                        clause.origin().of(atom),
                        subject + " is " + Kinds.describe(other) + ", but argument " + (i + 1) + " of "
                                + atom.predicate().userName() + " is " + Kinds.describe(column)
                                + ", so they never match",
                        "a number is never equal to text: give both the same type, or write digits that are text in quotes");
            }
        }
    }

    private void checkComparison(Condition test, TypeInference.Scope scope) {
        int left = scope.of(test.left());
        int right = scope.of(test.right());
        boolean bothTimes = Kinds.values((left | right) & ~(Kinds.DATE | Kinds.TIMESTAMP)) == 0;
        Constant nullValue = new Constant(Value.NULL);
        if (!test.left().equals(test.right())
                && (test.left().equals(nullValue) || test.right().equals(nullValue))) {
            findings.add(
                    Code.NEVER_MATCHES,
                    clause.origin().of(test),
                    "a comparison with null never holds",
                    "write X is null, or X is not null");
        } else if (Kinds.disjoint(left, right)
                && !test.comparison().isOnText()
                && !(bothTimes && test.comparison().isOrdering())) {
            String compared = "this compares " + Kinds.describe(left) + " with " + Kinds.describe(right);
            String remedy = "give both sides the same type; a date is written date(\"2026-01-31\")";
            Span place = clause.origin().of(test);
            if (test.comparison().isOrdering()) {
                incomparable.accept(new Diagnostic(
                        Code.TYPE_MISMATCH, place, compared + ", and neither is ever less than the other", remedy));
            } else {
                findings.add(
                        Code.NEVER_MATCHES,
                        place,
                        compared + ", so it " + (test.comparison() == Comparison.NOT_EQUAL ? "always" : "never")
                                + " holds",
                        remedy);
            }
        } else if (test.comparison().isOrdering() && Kinds.mixesOrders(left | right)) {
            incomparable.accept(new Diagnostic(
                    Code.MAY_NOT_COMPARE,
                    clause.origin().of(test),
                    "this compares " + Kinds.describe(left) + " with " + Kinds.describe(right)
                            + ", and so passes over some values",
                    "give both sides one type"));
        }
    }

    private Expression expression(Expression expression, TypeInference.Scope scope) {
        if (!(expression instanceof Call call)) {
            return expression;
        }
        Operation operation = call.operation();
        boolean picks = operation == Builtin.LEAST || operation == Builtin.GREATEST || operation == Builtin.COALESCE;
        boolean takesDates = operation == Builtin.ADD || operation == Builtin.SUBTRACT;
        boolean onNumbers =
                operation instanceof Builtin builtin && !builtin.isOnRecords() && operation.resultType() == Type.ANY;
        if (picks && operation != Builtin.COALESCE) {
            requireComparable(
                    call,
                    scope.of(call.arguments().get(0)),
                    scope.of(call.arguments().get(1)));
        }
        List<Expression> arguments = new ArrayList<>();
        for (Expression argument : call.arguments()) {
            int kinds = scope.of(argument);
            if ((onNumbers && !picks && !(takesDates && (kinds & Kinds.DATE) != 0))
                    || (operation instanceof Builtin builtin && builtin.isOnBits())) {
                requireNumber(operation.symbol(), kinds, clause.origin().of(call));
            }
            boolean mark = onNumbers
                    && argument instanceof Variable
                    && (kinds & Kinds.FRACTION) != 0
                    && (operation != Builtin.COALESCE || Kinds.allows(Type.DECIMAL, kinds));
            arguments.add(mark ? asDecimal(argument, kinds) : expression(argument, scope));
        }
        Call typed = new Call(operation, arguments);
        // As in SQL, the choice among a decimal and an integer is a decimal, whichever is chosen.
        return operation == Builtin.COALESCE && Kinds.values(scope.of(call)) == Kinds.NUMBER
                ? new Call(Builtin.DECIMAL, List.of(typed))
                : typed;
    }

    /** A text must stay an error here, where decimal would read it as a number. */
    private static Expression asDecimal(Expression variable, int kinds) {
        return (kinds & Kinds.TEXT) == 0
                ? new Call(Builtin.DECIMAL, List.of(variable))
                : new Call(Builtin.MULTIPLY, List.of(variable, new Constant(new Value.Decimal(new BigDecimal("1.0")))));
    }

    private void requireComparable(Call call, int left, int right) {
        if (Kinds.disjoint(left, right) && Kinds.values((left | right) & ~(Kinds.DATE | Kinds.TIMESTAMP)) != 0) {
            findings.add(
                    Code.TYPE_MISMATCH,
                    clause.origin().of(call),
                    call.operation().symbol() + " cannot compare " + Kinds.describe(left) + " with "
                            + Kinds.describe(right),
                    "give both the same type");
        }
    }

    private void requireNumber(String operation, int kinds, Span place) {
        if (Kinds.disjoint(kinds, Kinds.NUMBER)) {
            findings.add(
                    Code.TYPE_MISMATCH,
                    place,
                    operation + " needs numbers, but is given " + Kinds.describe(kinds),
                    "put a text with - or + in it in quotes, as in 'gcc-12', and join texts with concat");
        }
    }
}
