package dev.hornbeam.language.check;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Origin;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Turns the syntax of one fact, rule or query into a {@link Clause}, with its body as a disjunction of conjunctions. */
final class ClauseReader {
    private static final int MAX_BRANCHES = 4096;

    private final Signatures signatures;
    private final Findings findings;
    private final ExpressionReader expressions;
    private final Span span;
    private boolean sound = true;
    private final Map<Integer, Term> keys = new TreeMap<>();
    private final Set<Variable> boundByTests = new HashSet<>();
    private @Nullable Conditionals conditionals;

    ClauseReader(Span span, Signatures signatures, Checker.Given given, Findings findings) {
        this.span = span;
        this.signatures = signatures;
        this.findings = findings;
        this.expressions = new ExpressionReader(given);
    }

    /** Whether a fact has only values, and so is a row and not a rule. */
    static boolean isGround(Node head) {
        for (Node argument : head.children()) {
            Node value = argument.isOperator(":") ? argument.children().get(1) : argument;
            if (!ExpressionReader.isConstant(value)) {
                return false;
            }
        }
        return true;
    }

    static Optional<Aggregate> aggregateIn(Node argument) {
        return argument instanceof Node.Compound call
                ? Aggregate.named(call.name()).filter(found -> call.children().size() == (found.hasKey() ? 2 : 1))
                : Optional.empty();
    }

    void addFact(Node head) {
        PredicateDraft signature = headSignature(head);
        List<Value> row = new ArrayList<>();
        for (Node argument : headArguments(head, signature)) {
            Value value = ((Constant) expressions.read(argument)).value();
            Type declared = signature.declaredType(row.size());
            if (!Kinds.allows(declared, Kinds.of(value.canonical()))) {
                throw new InputException(
                        Code.TYPE_MISMATCH,
                        argument.span(),
                        "column " + signature.columnNames().get(row.size()) + " is declared " + declared.id()
                                + ", but this is " + value.type().id(),
                        declared == Type.TEXT ? "put it in quotes" : "change the value or the declaration");
            }
            row.add(declared == Type.INTEGER ? value.canonical() : value);
        }
        signature.facts.add(row);
    }

    /** Empty if the rule has errors, all of which are then among the findings. */
    Optional<Clause> rule(Node head, @Nullable Node body, boolean nullIsConstant) {
        List<Literal> computed = new ArrayList<>();
        Map<Integer, Aggregate> aggregates = new TreeMap<>();
        List<Term> terms = new ArrayList<>();
        sound = findings.attempt(() -> {
            for (Node argument : headArguments(head, headSignature(head))) {
                Optional<Aggregate> aggregate = aggregateIn(argument);
                aggregate.ifPresent(found -> aggregates.put(terms.size(), found));
                if (aggregate.filter(Aggregate::hasKey).isPresent()) {
                    keys.put(terms.size(), term(argument.children().get(1), computed));
                }
                terms.add(term(aggregate.isPresent() ? argument.children().get(0) : argument, computed));
            }
        });
        conditionals = body == null ? null : new Conditionals(head, body, findings);
        List<List<Literal>> branches = both(body == null ? truth() : branches(body), List.of(computed));
        if (!sound) {
            return Optional.empty();
        }
        warnOfSingletons();
        if (body != null) {
            LikelyMistakes.checkNames(head, body, signatures, findings);
        }
        return Optional.of(
                clause(new Atom(headSignature(head).predicate, terms), aggregates, branches, nullIsConstant));
    }

    Optional<Clause> query(int index, Node body) {
        conditionals = new Conditionals(null, body, findings);
        List<List<Literal>> branches = branches(body);
        Set<Variable> shown = new HashSet<>();
        branches.forEach(branch -> shown.addAll(Clause.scope(Set.of(), branch)));
        shown.removeIf(variable -> boundByTests.contains(variable)
                && !branches.stream()
                        .allMatch(branch -> Clause.scope(Set.of(), branch).contains(variable)));
        List<Term> columns = expressions.uses.keySet().stream()
                .filter(variable -> shown.contains(variable) && !variable.isHidden())
                .sorted(Comparator.comparing(variable ->
                        requireNonNull(expressions.places.get(variable)).start()))
                .map(Term.class::cast)
                .toList();
        Atom head = new Atom(new Predicate.Answer(index, columns.size()), columns);
        return sound ? Optional.of(clause(head, Map.of(), branches, false)) : Optional.empty();
    }

    private Clause clause(
            Atom head, Map<Integer, Aggregate> aggregates, List<List<Literal>> branches, boolean nullIsConstant) {
        List<List<Literal>> classified = branches.stream()
                .map(branch -> Equalities.classify(head, branch, nullIsConstant))
                .toList();
        return new Clause(head, aggregates, keys, classified, new Origin(span, expressions.places), nullIsConstant);
    }

    private void warnOfSingletons() {
        expressions.uses.forEach((variable, count) -> {
            if (count == 1 && !variable.isHidden()) {
                List<String> others = expressions.uses.keySet().stream()
                        .filter(other -> !other.equals(variable))
                        .map(Variable::name)
                        .toList();
                findings.add(
                        Code.SINGLETON_VARIABLE,
                        requireNonNull(expressions.places.get(variable)),
                        variable.name() + " is used only once",
                        Spelling.suggest(variable.name(), others, "write _ if its value does not matter"));
            }
        });
    }

    private PredicateDraft headSignature(Node head) {
        String name = head.functor()
                .orElseThrow(() -> new InputException(
                        Code.SYNTAX,
                        head.span(),
                        "a fact or a rule begins with the name of a predicate",
                        "write, for instance, parent(ann, bo). A query begins with ?-"));
        return signatures.lookUp(name, head);
    }

    private List<Node> headArguments(Node head, PredicateDraft signature) {
        List<Node> arguments = arguments(head, signature);
        if (arguments.size() != head.children().size()) {
            throw new InputException(
                    Code.ARITY_MISMATCH,
                    head.span(),
                    "a head must give every column a value",
                    "the columns are " + String.join(", ", signature.columnNames()));
        }
        return arguments;
    }

    /** The arguments by position, with {@code _} for each column that is not named. */
    private static List<Node> arguments(Node atom, PredicateDraft signature) {
        if (atom.children().stream().noneMatch(argument -> argument.isOperator(":"))) {
            Signatures.requireArity(signature, atom.children().size(), atom.span());
            return atom.children();
        }
        List<String> names =
                signature.columnNames().stream().map(name -> Texts.lower(name)).toList();
        List<Node> arguments = new ArrayList<>(Collections.nCopies(names.size(), new Node.Var("_", atom.span())));
        Set<String> seen = new HashSet<>();
        for (Node argument : atom.children()) {
            Optional<String> written = argument.isOperator(":")
                    ? Declarations.nameOf(argument.children().get(0))
                    : Optional.empty();
            String name = Texts.lower(written.orElseThrow(() -> new InputException(
                    Code.SYNTAX,
                    argument.span(),
                    "this argument has no column name, while others have",
                    "name all of the arguments, or none")));
            if (!names.contains(name)) {
                throw new InputException(
                        Code.UNKNOWN_COLUMN,
                        argument.children().get(0).span(),
                        signature.predicate.name() + " has no column " + name,
                        Spelling.suggest(name, names, "its columns are " + String.join(", ", names)));
            } else if (!seen.add(name)) {
                throw new InputException(
                        Code.SYNTAX, argument.span(), "the column " + name + " is named twice", "name it once");
            }
            arguments.set(names.indexOf(name), argument.children().get(1));
        }
        return arguments;
    }

    /** An expression in an atom stands for a new variable that equals it. */
    private Term term(Node node, List<Literal> computed) {
        Expression expression =
                node instanceof Node.Bracketed list && !list.hasTail() && !ExpressionReader.isConstant(list)
                        ? new Call(
                                Builtin.RECORD,
                                list.children().stream()
                                        .<Expression>map(field -> term(field, computed))
                                        .toList())
                        : expressions.read(node);
        if (expression instanceof Term term) {
            return term;
        }
        Variable result = expressions.fresh(node);
        computed.add(expressions.placed(new Condition(Comparison.EQUAL, result, expression), node));
        return result;
    }

    private List<List<Literal>> branches(Node body) {
        List<List<Literal>> result = body.isOperator(";") ? new ArrayList<>() : truth();
        if (body.isOperator(";")) {
            List<List<Literal>> otherwise = truth();
            for (int position = 0; position < body.children().size(); position++) {
                Node alternative = body.children().get(position);
                if (alternative.isOperator("->")) {
                    List<List<Literal>> test = branches(alternative.children().get(0));
                    result.addAll(both(
                            otherwise,
                            both(test, branches(alternative.children().get(1)))));
                    otherwise = both(otherwise, failureOf(test, body, position));
                } else {
                    result.addAll(both(otherwise, branches(alternative)));
                }
                requireFewBranches(result.size());
            }
        } else if (body.isOperator(",") || body.isOperator("->")) {
            for (Node conjunct : body.children()) {
                result = both(result, branches(conjunct));
            }
        } else if (body.isOperator("not")) {
            List<Literal> negations = branches(body.children().get(0)).stream()
                    .map(branch -> (Literal) new Negation(branch))
                    .toList();
            result = List.of(negations);
        } else if (body instanceof Node.Scalar scalar
                && (scalar.value() instanceof Value.Bool || scalar.span().text().equals("fail"))) {
            result = scalar.value().equals(new Value.Bool(true)) ? truth() : List.of();
        } else {
            List<Literal> literals = new ArrayList<>();
            sound &= findings.attempt(() -> literals.add(0, expressions.placed(literal(body, literals), body)));
            result = List.of(literals);
        }
        return result;
    }

    /** The variables that the test of an if-then-else binds are its own there, so that the else can bind them anew. */
    private List<List<Literal>> failureOf(List<List<Literal>> test, Node choice, int position) {
        Node arrow = choice.children().get(position);
        Map<Variable, Term> own = new HashMap<>();
        sound &= findings.attempt(() -> requireNonNull(conditionals)
                .outputs(choice, position)
                .forEach(name -> own.put(new Variable(name), expressions.fresh(arrow))));
        boundByTests.addAll(own.keySet());
        if (test.stream().anyMatch(branch -> onlyBinds(branch, own.keySet()))) {
            return List.of();
        }
        return List.of(test.stream()
                .<Literal>map(branch ->
                        new Negation(Literal.substitute(branch, variable -> own.getOrDefault(variable, variable))))
                .toList());
    }

    /** Whether an alternative of a test is one equation that gives an output its value, and so always holds. */
    private static boolean onlyBinds(List<Literal> branch, Set<Variable> outputs) {
        return branch.size() == 1
                && branch.get(0) instanceof Condition test
                && test.comparison() == Comparison.EQUAL
                && (outputs.contains(test.left()) || outputs.contains(test.right()));
    }

    private Literal literal(Node node, List<Literal> computed) {
        String word = node instanceof Node.Operator operator
                ? operator.symbol()
                : node.functor().orElse("");
        for (Comparison comparison : Comparison.values()) {
            boolean written = comparison.isOnText()
                    ? node instanceof Node.Compound && node.children().size() == 2 && !signatures.knows(word)
                    : node instanceof Node.Operator;
            if (written && comparison.symbol().equals(word)) {
                if (comparison == Comparison.EQUAL
                        && node.children().stream().anyMatch(Node.Bracketed.class::isInstance)) {
                    return new Condition(
                            comparison,
                            term(node.children().get(0), computed),
                            term(node.children().get(1), computed));
                }
                Expression left = expressions.read(node.children().get(0));
                return new Condition(
                        comparison,
                        left,
                        node.children().size() == 1
                                ? left
                                : expressions.read(node.children().get(1)));
            }
        }
        String name = node.functor()
                .orElseThrow(() -> new InputException(
                        Code.SYNTAX,
                        node.span(),
                        "expected an atom or a comparison",
                        "compare this with something, as in X = " + node.span().text()));
        PredicateDraft signature = signatures.lookUp(name, node);
        return new Atom(
                signature.predicate,
                arguments(node, signature).stream()
                        .map(argument -> term(argument, computed))
                        .toList());
    }

    private static List<List<Literal>> truth() {
        return List.of(List.of());
    }

    private List<List<Literal>> both(List<List<Literal>> lefts, List<List<Literal>> rights) {
        requireFewBranches((long) lefts.size() * rights.size());
        List<List<Literal>> product = new ArrayList<>();
        for (List<Literal> left : lefts) {
            for (List<Literal> right : rights) {
                if (left.size() + right.size() > Rule.MAX_BODY) {
                    throw tooLarge(Rule.MAX_BODY + " literals");
                }
                List<Literal> joined = new ArrayList<>(left);
                joined.addAll(right);
                product.add(joined);
            }
        }
        return product;
    }

    private void requireFewBranches(long count) {
        if (count > MAX_BRANCHES) {
            throw tooLarge(MAX_BRANCHES + " alternatives");
        }
    }

    private LimitException tooLarge(String limit) {
        return new LimitException(
                Code.INPUT_LIMIT,
                span,
                "this body has more than the limit of " + limit,
                "move a part of it into a rule of its own");
    }
}
