package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.RecordValue;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Infers the kinds of value that each column and variable can hold. It may say too many, and never says too few. */
final class TypeInference {
    /** What each predicate can give. */
    private final Map<Predicate, int[]> results = new HashMap<>();

    /** What its callers can pass in, which is all that is known of a variable that only they bind. */
    private final Map<Predicate, int[]> arguments = new HashMap<>();

    private final Map<Predicate, List<Clause>> definers = new HashMap<>();
    private final Map<Predicate, List<Clause>> readers = new HashMap<>();
    private final Set<Clause> queued = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Deque<Clause> stale = new ArrayDeque<>();
    /** For a coinductive predicate: its group, whose atoms may hold with no derivation, and so say nothing of kinds. */
    private final Map<Predicate, Set<Predicate>> assumed = new HashMap<>();

    /** What records hold in each field, by their size. */
    private final Map<Integer, int[]> fields = new HashMap<>();

    /** What the fields of records that come from tables can hold. */
    private int foreignFields;

    private boolean fieldsHaveGrown;

    /** The predicates whose types a front end has checked. Their rules add nothing to those. */
    private final Map<Predicate, PredicateDraft> typed = new HashMap<>();

    private boolean seenNull;

    TypeInference(Signatures signatures, List<Clause> clauses) {
        for (PredicateDraft signature : signatures.all()) {
            addRows(signature.predicate, signature);
            if (signature.table != null) {
                int[] numbered = Arrays.copyOf(kindsOf(results, signature.predicate), signature.table.size() + 1);
                numbered[signature.table.size()] = Kinds.WHOLE;
                results.put(RowNumbering.numbered(signature.predicate), numbered);
            }
        }
        for (Clause clause : clauses) {
            if (clause.predicate().hasRole(Predicate.Role.DECIMALS) && !definers.containsKey(clause.predicate())) {
                addRows(clause.predicate(), signatures.of(clause.predicate()));
            }
            definers.computeIfAbsent(clause.predicate(), unused -> new ArrayList<>())
                    .add(clause);
            clause.atoms()
                    .forEach(atom -> readers.computeIfAbsent(atom.predicate(), unused -> new ArrayList<>())
                            .add(clause));
        }
        Function<Predicate, List<Predicate>> callees = predicate -> definers.getOrDefault(predicate, List.of()).stream()
                .flatMap(clause -> clause.atoms().stream())
                .map(Atom::predicate)
                .filter(signatures.coinductive()::contains)
                .toList();
        Components.of(signatures.coinductive(), callees)
                .forEach(group -> group.forEach(member -> assumed.put(member, group)));
        revisit(clauses);
        while (!stale.isEmpty()) {
            Clause clause = stale.remove();
            queued.remove(clause);
            clause.branches().forEach(branch -> infer(clause, branch));
            if (stale.isEmpty() && fieldsHaveGrown) {
                fieldsHaveGrown = false;
                revisit(clauses);
            }
        }
    }

    int column(Predicate predicate, int position) {
        return kindsOf(results, predicate)[position];
    }

    boolean mayHoldNull() {
        return seenNull;
    }

    Scope emptyScope() {
        return new Scope(Map.of(), Map.of(), List.of());
    }

    /** The kinds of the variables of a branch. */
    Scope scope(Atom head, List<Literal> branch) {
        Map<Variable, Integer> passedIn = new HashMap<>();
        for (int i = 0; i < head.arguments().size(); i++) {
            if (head.argument(i) instanceof Variable variable) {
                passedIn.merge(variable, kindsOf(arguments, head.predicate())[i], (a, b) -> a | b);
            }
        }
        return new Scope(Map.of(), passedIn, branch);
    }

    private void addRows(Predicate predicate, PredicateDraft signature) {
        int[] kinds = kindsOf(results, predicate);
        if (signature.isTyped) {
            typed.put(predicate, signature);
        }
        for (int i = 0; i < kinds.length; i++) {
            kinds[i] = signature.table == null ? 0 : Kinds.of(signature.table.get(i));
            kinds[i] |= signature.declaredType(i) == Type.ANY ? 0 : Kinds.of(signature.declaredType(i));
            for (List<Value> fact : signature.facts) {
                kinds[i] |= kindsOf(fact.get(i));
            }
            if (signature.table != null && signature.table.get(i).type() == Type.RECORD) {
                foreignFields = Kinds.TEXT | Kinds.NUMBER | Kinds.RECORD;
            }
            seenNull |= Kinds.nullable(kinds[i]);
        }
    }

    private void infer(Clause clause, List<Literal> branch) {
        Set<Predicate> group = assumed.getOrDefault(clause.predicate(), Set.of());
        Scope scope = scope(
                clause.head(),
                branch.stream()
                        .filter(literal -> !(literal instanceof Atom atom && group.contains(atom.predicate())))
                        .toList());
        for (int i = 0; i < clause.head().arguments().size(); i++) {
            int kinds = scope.of(clause.head().argument(i));
            Aggregate aggregate = clause.aggregates().get(i);
            if (widen(
                    results,
                    clause.predicate(),
                    i,
                    aggregated(aggregate, kinds) & (isTyped(clause.predicate(), i) ? Kinds.NULL : Kinds.ALL))) {
                revisit(readers.getOrDefault(clause.predicate(), List.of()));
            }
        }
        // An aggregate sees null for a variable that its branch lacks.
        seenNull |= !clause.aggregates().isEmpty() && clause.branches().size() > 1;
        passArguments(scope, branch);
    }

    static int aggregated(@Nullable Aggregate aggregate, int kinds) {
        if (aggregate == null) {
            return kinds;
        }
        return switch (aggregate) {
            case COUNT, COUNT_DISTINCT -> Kinds.WHOLE;
            case SUM -> Kinds.WHOLE | (kinds & Kinds.FRACTION);
            case EXACT_SUM -> Kinds.NUMBER;
            case AVG -> Kinds.NUMBER | (kinds & Kinds.NULL);
            case MIN, MAX -> kinds;
            case MIN_BY, MAX_BY -> kinds | Kinds.NULL;
        };
    }

    private void passArguments(Scope scope, List<Literal> body) {
        for (Literal literal : body) {
            if (literal instanceof Negation negation) {
                passArguments(scope.within(negation), negation.body());
            } else if (literal instanceof Assignment assignment) {
                // A record that is only matched must still be known to whatever takes it apart.
                scope.of(assignment.value());
            } else if (literal instanceof Atom atom && definers.containsKey(atom.predicate())) {
                for (int i = 0; i < atom.arguments().size(); i++) {
                    int refused = DecimalCopies.takesDecimals(atom.predicate(), i) ? 0 : Kinds.FRACTION;
                    if (widen(arguments, atom.predicate(), i, scope.offered(atom, i) & ~refused)) {
                        revisit(definers.getOrDefault(atom.predicate(), List.of()));
                    }
                }
            }
        }
    }

    private boolean widen(Map<Predicate, int[]> known, Predicate predicate, int position, int kinds) {
        int[] columns = kindsOf(known, predicate);
        int before = columns[position];
        columns[position] |= kinds;
        seenNull |= Kinds.nullable(kinds);
        return columns[position] != before;
    }

    private boolean isTyped(Predicate predicate, int position) {
        PredicateDraft signature = typed.get(predicate);
        return signature != null && signature.declaredType(position) != Type.ANY;
    }

    private int kindsOf(Value value) {
        if (value instanceof RecordValue whole) {
            noteFields(IntStream.range(0, whole.size())
                    .map(i -> kindsOf(whole.field(i)))
                    .toArray());
        }
        return Kinds.of(value);
    }

    private void noteFields(int[] kinds) {
        int[] known = fields.computeIfAbsent(kinds.length, int[]::new);
        for (int i = 0; i < kinds.length; i++) {
            fieldsHaveGrown |= (kinds[i] & ~known[i]) != 0;
            known[i] |= kinds[i];
        }
    }

    private int kindsOfField(List<Expression> arguments) {
        if (arguments.get(1) instanceof Constant place
                && place.value() instanceof Value.Int position
                && arguments.get(2) instanceof Constant count
                && count.value() instanceof Value.Int size
                && position.number() >= 1
                && position.number() <= size.number()) {
            int[] known = size.number() > Integer.MAX_VALUE ? null : fields.get((int) size.number());
            return foreignFields | (known == null ? 0 : known[(int) position.number() - 1]);
        }
        return Kinds.ALL;
    }

    private void revisit(List<Clause> clauses) {
        clauses.stream().filter(queued::add).forEach(stale::add);
    }

    private static int[] kindsOf(Map<Predicate, int[]> known, Predicate predicate) {
        return known.computeIfAbsent(predicate, unused -> new int[predicate.arity()]);
    }

    /** The variables of one conjunction. */
    final class Scope {
        private final Map<Variable, Integer> outer;
        private final Map<Variable, Integer> passedIn;
        private final List<Literal> body;
        private final Map<Variable, Integer> kinds;

        private Scope(Map<Variable, Integer> outer, Map<Variable, Integer> passedIn, List<Literal> body) {
            this.outer = outer;
            this.passedIn = passedIn;
            this.body = body;
            this.kinds = new HashMap<>(outer);
            for (Atom atom : Literal.positiveAtoms(body)) {
                for (int i = 0; i < atom.arguments().size(); i++) {
                    if (atom.argument(i) instanceof Variable variable && !outer.containsKey(variable)) {
                        kinds.merge(variable, column(atom.predicate(), i), (a, b) -> a & b);
                    }
                }
            }
            Set<Variable> matched = Set.copyOf(kinds.keySet());
            Set<Variable> grounded = Inputs.grounded(matched, body);
            passedIn.forEach((variable, given) ->
                    kinds.merge(variable, grounded.contains(variable) ? 0 : given, (a, b) -> a | b));
            for (boolean changed = true; changed; ) {
                changed = false;
                for (Literal literal : body) {
                    for (Variable variable : literal instanceof Atom || literal instanceof Negation
                            ? Set.<Variable>of()
                            : literal.variables()) {
                        if (!matched.contains(variable)) {
                            int before = of(variable);
                            // Which of several equations is the assignment must not decide how the variable divides.
                            int taken = literal instanceof Assignment || !grounded.contains(variable)
                                    ? Kinds.ALL
                                    : (before & Kinds.WHOLE) != 0 ? Kinds.FRACTION : 0;
                            changed |= kinds.merge(variable, equated(literal, variable) & taken, (a, b) -> a | b)
                                    != before;
                        }
                    }
                }
            }
        }

        Scope within(Negation negation) {
            return new Scope(kinds, Map.of(), negation.body());
        }

        int of(Expression expression) {
            if (expression instanceof Constant constant) {
                seenNull |= constant.value().isNull();
                return kindsOf(constant.value());
            } else if (!(expression instanceof Call)) {
                return kinds.getOrDefault(expression, 0);
            }
            Operation operation = ((Call) expression).operation();
            int[] given =
                    ((Call) expression).arguments().stream().mapToInt(this::of).toArray();
            if (operation == Builtin.RECORD) {
                noteFields(given);
            } else if (operation == Builtin.RECORD_FIELD) {
                return kindsOfField(((Call) expression).arguments());
            }
            return operation instanceof Builtin builtin
                    ? Kinds.resultOf(builtin, given)
                    : Kinds.of(operation.resultType())
                            | (operation.isBuiltIn() && Arrays.stream(given).noneMatch(Kinds::nullable)
                                    ? 0
                                    : Kinds.NULL);
        }

        /** What the rest of the rule can pass to an argument of one of its atoms. */
        int offered(Atom call, int position) {
            if (!(call.argument(position) instanceof Variable variable) || outer.containsKey(variable)) {
                return of(call.argument(position));
            }
            int offered = passedIn.getOrDefault(variable, 0);
            for (Literal literal : body) {
                offered |= equated(literal, variable);
                if (literal instanceof Assignment alias && alias.value().equals(variable)) {
                    offered |= passedIn.getOrDefault(alias.target(), 0) | of(alias.target());
                }
                for (int i = 0;
                        literal instanceof Atom atom && i < atom.arguments().size();
                        i++) {
                    if (atom.argument(i).equals(variable) && (i != position || !atom.equals(call))) {
                        offered |= column(atom.predicate(), i);
                    }
                }
            }
            return offered;
        }

        /** The kinds of what the literal sets equal to the variable. */
        private int equated(Literal literal, Variable variable) {
            if (literal instanceof Assignment assignment) {

                return assignment.target().equals(variable) ? of(assignment.value()) : 0;
            } else if (literal instanceof Condition test && test.comparison() == Comparison.EQUAL) {
                return (test.left().equals(variable) ? of(test.right()) : 0)
                        | (test.right().equals(variable) ? of(test.left()) : 0);
            }
            return 0;
        }
    }
}
