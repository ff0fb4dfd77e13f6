package dev.hornbeam.sql.plan;

import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.algebra.BoundQuery;
import dev.hornbeam.sql.algebra.Definition;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Recursion;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.run.RuleGoal;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns the branches of a UNION recursion into Horn rules. Joins become shared variables and scalar expressions become
 * operations. A part that does not read the recursion, and is more than that, becomes a table that SQL fills.
 *
 * <pre>
 * SELECT r.x, e.b FROM r JOIN e ON e.a = r.y    becomes    r(X, B) :- r(X, Y), e(A, B), A = Y.
 * </pre>
 */
final class HornTranslation {

    private final Recursion recursion;
    private final Planning planning;
    private final Span place;
    private final List<String> predicates = new ArrayList<>();
    private final List<Sentence> sentences = new ArrayList<>();
    private final Map<String, BoundQuery> inputs = new LinkedHashMap<>();
    private final HornTerms terms;
    private boolean makesValues;
    private int subqueries;

    private HornTranslation(Recursion recursion, Planning planning) {
        this.recursion = recursion;
        this.planning = planning;
        this.place = recursion.place();
        this.terms = new HornTerms(place, recursion.linear());
        recursion.members().forEach(member -> predicates.add(unusedName(member.name())));
    }

    /** Empty if a branch has something that rules cannot say. */
    static Optional<HornTranslation> of(Recursion recursion, Planning planning) {
        HornTranslation translation = new HornTranslation(recursion, planning);
        for (int member = 0; member < recursion.members().size(); member++) {
            for (BoundQuery branch : recursion.members().get(member).branches()) {
                if (!translation.addRules(member, branch)) {
                    return Optional.empty();
                }
            }
        }
        return Optional.of(translation);
    }

    Map<String, BoundQuery> inputs() {
        return inputs;
    }

    /** Whether a step computes a column, and does not just copy it. */
    boolean makesValues() {
        return makesValues;
    }

    RuleGoal goal(int member) {
        Map<String, RuleGoal.Input> tables = new HashMap<>();
        inputs.forEach((name, query) -> tables.put(
                name,
                new RuleGoal.Input(columnsOf(Exprs.types(query.columns())), planning.estimates.rows(query.rows()))));
        return new RuleGoal(
                planning.rules,
                predicates.get(member),
                columnsOf(recursion.members().get(member).types()),
                new RuleGoal.Additions(sentences, terms.operations(), tables),
                place);
    }

    private static List<Column> columnsOf(List<DataType> types) {
        return IntStream.range(0, types.size())
                .mapToObj(i ->
                        new Column(Column.defaultName(i), types.get(i).stored().valueType(), true))
                .toList();
    }

    private String unusedName(String wanted) {
        String name = Texts.lower(wanted);
        while (planning.rules.schema().tables().containsKey(name)
                || predicates.contains(name)
                || planning.rules.checked().relations().stream()
                        .map(dev.hornbeam.language.check.Relation::name)
                        .anyMatch(name::equalsIgnoreCase)) {
            name += "_";
        }
        return name;
    }

    private boolean addRules(int member, BoundQuery branch) {
        if (Slots.isVolatile(branch.rows())
                || !recursion.members().get(member).types().stream().allMatch(DataType::isStorable)) {
            return false;
        }
        List<QueryBlock> bodies = new Unfolding(recursion, planning.references).alternatives(branch.rows());
        Recursion.Member target = recursion.members().get(member);
        int known = sentences.size();
        Set<String> knownInputs = Set.copyOf(inputs.keySet());
        if (!bodies.isEmpty()
                && bodies.size() <= Unfolding.MOST_ALTERNATIVES
                && bodies.stream()
                        .allMatch(body -> addRule(predicates.get(member), target.types(), body, branch.columns()))) {
            return true;
        }
        sentences.subList(known, sentences.size()).clear();
        inputs.keySet().retainAll(knownInputs);
        // A block does not look into DISTINCT, so the whole branch becomes a table that SQL fills.
        return !recursion.isReadBy(branch.rows())
                && addRule(
                        predicates.get(member),
                        target.types(),
                        new QueryBlock(
                                new Rel.Distinct(branch.rows(), List.copyOf(branch.columns()), true),
                                planning.references),
                        branch.columns());
    }

    private boolean addRule(String predicate, List<DataType> types, QueryBlock body, List<? extends Expr> head) {
        BitSet own = body.filled();
        BitSet needed = body.closure(Slots.union(Slots.free(head), Slots.free(body.conditions)));
        List<Node> literals = new ArrayList<>();
        Map<Expr, Expr> definitions = new HashMap<>();
        body.definitions.forEach(definition -> definitions.put(definition.variable(), body.expand(definition.value())));
        for (Expr.Variable outer : outerVariables(body, head, needed, own)) {
            if (!addInput(new BoundQuery(Rel.Values.UNIT, List.of(outer)), literals)) {
                return false;
            }
        }
        for (QueryBlock.Leaf leaf : body.leaves) {
            if (leaf.optional() || !addAtom(leaf.relation(), needed, own, literals)) {
                return false;
            }
        }
        for (Expr test : body.conditions) {
            if (!(Unfolding.absent(test).isPresent()
                    ? addNegation(Unfolding.absent(test).orElseThrow(), own, definitions, literals)
                    : terms.addTest(test, definitions, literals))) {
                return false;
            }
        }
        boolean isStep = body.leaves.stream().anyMatch(leaf -> recursion.isReadBy(leaf.relation()));
        List<Node> columns = new ArrayList<>();
        for (int i = 0; i < head.size(); i++) {
            Node column = terms.column(head.get(i), types.get(i), definitions, literals);
            if (column == null) {
                return false;
            }
            makesValues |= isStep && !body.expand(head.get(i)).arguments().isEmpty();
            columns.add(column);
        }
        literals.add(new Node.Scalar(new Value.Bool(true), place));
        sentences.add(new Sentence.Implication(
                new Node.Compound(predicate, columns, 1, place), new Node.Operator(",", literals, 2, place), place));
        return true;
    }

    /** NOT EXISTS becomes a negated atom, if the subquery is tied to the body by equalities alone. */
    private boolean addNegation(Rel subquery, BitSet ofBody, Map<Expr, Expr> definitions, List<Node> literals) {
        QueryBlock inner = new QueryBlock(subquery, planning.references);
        if (Unfolding.isEmpty(inner)) {
            return true;
        }
        BitSet ofInner = inner.filled();
        List<Expr> keys = new ArrayList<>(List.of(Exprs.TRUE));
        List<Node> arguments = new ArrayList<>(List.of(new Node.Scalar(new Value.Bool(true), place)));
        for (Expr test : List.copyOf(inner.conditions)) {
            Optional<Keys.Equality> tie = Keys.Equality.of(test, ofInner)
                    .filter(equality -> Slots.free(equality.outer()).intersects(ofBody)
                            && Slots.within(Slots.free(equality.outer()), ofBody));
            Node argument = tie.map(equality -> terms.key(equality.outer(), definitions, literals))
                    .orElse(null);
            if (argument != null) {
                inner.conditions.remove(test);
                inner.conditions.add(Exprs.test("is not null", tie.orElseThrow().inner()));
                keys.add(tie.orElseThrow().inner());
                arguments.add(argument);
            }
        }
        String predicate = unusedName("subquery_" + ++subqueries);
        literals.add(new Node.Operator("not", List.of(new Node.Compound(predicate, arguments, 1, place)), 2, place));
        // Without its ties the subquery meets rows that they may have guarded against errors.
        return !Slots.union(Slots.free(Unfolding.rebuild(Rel.Values.UNIT, inner)), Slots.free(keys))
                        .intersects(Slots.minus(ofBody, ofInner))
                && (keys.size() == 1
                        || Stream.concat(keys.stream(), inner.conditions.stream())
                                .noneMatch(Exprs::mayFail))
                && addRule(predicate, Exprs.types(keys), inner, keys);
    }

    /** Parameters and the columns of outer queries. Each is a table of one row, so that the plan holds for any value. */
    private static Set<Expr.Variable> outerVariables(
            QueryBlock body, List<? extends Expr> head, BitSet needed, BitSet own) {
        Set<Expr.Variable> found = new LinkedHashSet<>();
        Stream.of(
                        head,
                        body.conditions,
                        body.definitions.stream().map(Definition::value).toList())
                .flatMap(List::stream)
                .forEach(expression -> Exprs.any(expression, part -> {
                    if (part instanceof Expr.Variable variable
                            && needed.get(variable.slot())
                            && !own.get(variable.slot())) {
                        found.add(variable.as(variable.type().known()));
                    }
                    return false;
                }));
        return found;
    }

    private boolean addAtom(Rel leaf, BitSet needed, BitSet own, List<Node> literals) {
        List<Expr.Variable> columns = leaf.columns();
        int member = leaf instanceof Rel.Working working
                ? recursion.members().stream()
                        .map(Recursion.Member::working)
                        .toList()
                        .indexOf(working.rows())
                : -1;
        if (member >= 0) {
            literals.add(terms.atom(predicates.get(member), columns));
        } else if (leaf instanceof Rel.Table table
                && planning.rules.derivedRelations().stream()
                        .noneMatch(derived -> derived.name()
                                .equalsIgnoreCase(table.layout().definition().name()))) {
            literals.add(terms.atom(table.layout().definition().name(), columns.subList(0, columns.size() - 1)));
        } else if (leaf instanceof Rel.Derived derived && Pushdown.keyable(leaf).size() == columns.size()) {
            literals.add(terms.atom(derived.predicate(), columns));
        } else {
            List<Expr.Variable> given = Pushdown.visible(leaf).stream()
                    .filter(column -> needed.get(column.slot()))
                    .distinct()
                    .toList();
            return !recursion.isReadBy(leaf)
                    && !Slots.free(leaf).intersects(own)
                    && !given.isEmpty()
                    && addInput(new BoundQuery(leaf, given), literals);
        }
        return true;
    }

    private boolean addInput(BoundQuery query, List<Node> literals) {
        String name = "input\t" + (inputs.size() + 1);
        inputs.put(name, query);
        literals.add(terms.atom(name, query.columns()));
        return query.columns().stream().map(Expr::type).allMatch(type -> type.isStorable() && !terms.losesZeros(type));
    }
}
