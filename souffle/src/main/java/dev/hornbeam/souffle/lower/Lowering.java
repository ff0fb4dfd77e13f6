package dev.hornbeam.souffle.lower;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Gate;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.MachineOperation;
import dev.hornbeam.language.value.RecordValue;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.souffle.syntax.Element;
import dev.hornbeam.souffle.syntax.Operand;
import dev.hornbeam.souffle.syntax.Premise;
import dev.hornbeam.souffle.syntax.Refusals;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a program into the sentences that the checker takes. {@link RelationParts} has what a qualifier makes of a relation. */
public final class Lowering {
    /** {@code transfers} are in the order of their relations' strata. */
    public record Lowered(
            ParsedSource parsed, Map<String, RelationHeading> relations, List<Element.Transfer> transfers) {}

    private static final int MOST_ERRORS = 100;

    private final Meter meter;
    private final List<Sentence> sentences = new ArrayList<>();
    private final Set<Diagnostic> errors = new LinkedHashSet<>();
    private final Set<String> refusedFunctors = new HashSet<>();
    private final Map<String, Integer> helpers = new HashMap<>();
    private final Map<String, Integer> strata = new HashMap<>();
    private final Map<String, RelationParts> parts = new LinkedHashMap<>();
    private final ResolvedProgram program;
    private final Counters counters = new Counters(this);
    private final Map<Sort, String> branchNumbers = new HashMap<>();
    private @Nullable String floatRange;

    private Lowering(List<Element> elements, Meter meter) {
        this.meter = meter;
        this.program = new ResolvedProgram(Instances.of(elements, meter), this::attempt);
    }

    /** Throws for an error in a declaration. Those in rules are in the result, so that the checker can add its own. */
    public static Lowered of(Source source, List<Element> elements, Meter meter) {
        Lowering lowering = new Lowering(elements, meter);
        lowering.lower();
        return new Lowered(
                new ParsedSource(source, lowering.sentences, List.copyOf(lowering.errors), Set.of()),
                lowering.program.relations,
                lowering.program.transfers.stream()
                        .sorted(Comparator.comparing(transfer -> lowering.stratumOf(transfer.relation())))
                        .toList());
    }

    private void lower() {
        Map<String, Set<String>> reads = program.reads();
        Set<String> subsumed = program.subsumptions.stream()
                .map(rule -> rule.dominated().name())
                .collect(toSet());
        int number = 0;
        for (Set<String> stratum : program.strata(reads)) {
            for (String name : stratum) {
                strata.put(name, number);
                boolean isRecursive =
                        stratum.size() > 1 || reads.getOrDefault(name, Set.of()).contains(name);
                parts.put(
                        name,
                        new RelationParts(
                                requireNonNull(program.relations.get(name)),
                                subsumed.contains(name),
                                isRecursive,
                                isRecursive ? program.limits.get(name) : null,
                                this));
            }
            number++;
        }
        program.relations.keySet().forEach(name -> attempt(partsOf(name)::declare));
        List<Element.Derivation> counting = new ArrayList<>();
        for (Element.Derivation rule : program.derivations) {
            if (Counters.in(rule).isEmpty()) {
                attempt(() -> derive(rule));
            } else {
                counting.add(rule);
            }
        }
        counting.sort(Comparator.comparing(rule -> stratumOf(rule.head().name())));
        counting.forEach(rule -> attempt(() -> derive(rule)));
        program.subsumptions.forEach(rule -> attempt(() -> subsume(rule)));
    }

    private void derive(Element.Derivation written) {
        String owner = written.head().name();
        Set<String> given = new LinkedHashSet<>();
        if (heading(owner).declaration().qualifiers().contains("inline")) {
            written.head().visit(Scoping.into(given));
        }
        Scoping.Block block =
                new Scoping(meter).apply(new Scoping.Block(written.head().operands(), written.body()), given);
        Element.Derivation rule = new Element.Derivation(
                Premise.atom(owner, block.results(), written.head().span()), block.body(), written.span());
        if (!Counters.in(rule).isEmpty()) {
            counters.derive(rule);
            return;
        }
        BodyLowering body = bodyOf(owner, List.of(rule.head()), rule.body(), new IdentityHashMap<>());
        List<Node> literals = body.literals(rule.body());
        Formulas at = new Formulas(rule.head().span());
        // An aggregate has a value for an empty group only if the body shares the group with it. Here the caller gives
        // that.
        givenToAggregates(rule, given)
                .forEach(name -> literals.add(Node.operator("is not null", List.of(at.variable(name)), rule.span())));
        addRow(rule, body.values(rule.head().operands(), literals), literals);
    }

    private static Set<String> givenToAggregates(Element.Derivation rule, Set<String> given) {
        Set<String> names = new LinkedHashSet<>();
        if (!given.isEmpty()) {
            Stream.concat(Stream.of(rule.head()), rule.body().stream())
                    .forEach(premise -> premise.visit(part ->
                            names.addAll(part instanceof Operand.Aggregator ? Scoping.variablesOf(part) : Set.of())));
            names.retainAll(given);
        }
        return names;
    }

    void addRow(Element.Derivation rule, List<Node> arguments, List<Node> literals) {
        RelationParts relation = partsOf(rule.head().name());
        Node head = Node.compound(
                literals.isEmpty() ? relation.forFacts() : relation.forRules(),
                arguments,
                rule.head().span());
        if (literals.isEmpty()) {
            sentences.add(new Sentence.Fact(head, head.span()));
        } else {
            addRule(head, literals, rule.span());
        }
    }

    private void subsume(Element.Subsumption rule) {
        String owner = rule.dominated().name();
        int arity = rule.dominated().operands().size();
        Set<String> given = Scoping.grounded(List.of(rule.dominated(), rule.dominating()), Set.of());
        List<Premise> premises = new Scoping(meter)
                .apply(new Scoping.Block(List.of(), rule.body()), given)
                .body();
        BodyLowering body =
                bodyOf(owner, List.of(rule.dominated(), rule.dominating()), premises, new IdentityHashMap<>());
        List<Node> literals = body.literals(premises);
        Formulas at = new Formulas(rule.span());
        List<Node> worse = at.variables("worse", arity);
        List<Node> better = at.variables("better", arity);
        List<Node> patterns = body.values(
                Stream.concat(rule.dominated().operands().stream(), rule.dominating().operands().stream())
                        .toList(),
                literals);
        List<Node> differences = new ArrayList<>();
        for (int i = 0; i < arity; i++) {
            literals.add(at.compare("=", worse.get(i), patterns.get(i)));
            literals.add(at.compare("=", better.get(i), patterns.get(arity + i)));
            if (!(patterns.get(i) instanceof Node.Var left
                    && patterns.get(arity + i) instanceof Node.Var right
                    && left.name().equals(right.name())
                    && !left.name().equals("_"))) {
                differences.add(at.compare("!=", worse.get(i), better.get(i)));
            }
        }
        if (!differences.isEmpty()) {
            literals.add(at.either(differences));
            partsOf(owner).addSubsumption(worse, better, literals, rule.span());
        }
    }

    BodyLowering bodyOf(
            String owner, List<Premise> heads, List<Premise> body, IdentityHashMap<Operand, Node> counterValues) {
        List<Premise> all = Stream.concat(heads.stream(), body.stream()).toList();
        return new BodyLowering(
                this, new SortInference(program.sorts, program.relations, program.functors, all), owner, counterValues);
    }

    RelationHeading heading(String relation) {
        return partsOf(relation).heading;
    }

    /** An atom of a relation, as a rule of {@code reader} sees it. */
    Node read(String relation, String reader, List<Node> arguments, Formulas at) {
        return isInOneStratum(relation, reader) ? partsOf(relation).soFar(arguments, at) : at.atom(relation, arguments);
    }

    String classesOf(String relation, String reader) {
        return isInOneStratum(relation, reader)
                ? partsOf(relation).core()
                : heading(relation).classes();
    }

    boolean isInOneStratum(String relation, String other) {
        return stratumOf(relation) == stratumOf(other);
    }

    void refuse(Operand.Functor functor) {
        if (refusedFunctors.add(functor.name())) {
            errors.addAll(Refusals.writtenInC("the functor " + functor.name(), functor.span())
                    .diagnostics());
        }
    }

    String branchNumbers(Sort sort, Span place) {
        return branchNumbers.computeIfAbsent(sort, unused -> {
            String name = helper("branch", "number", 2, null, place);
            Formulas at = new Formulas(place);
            List<String> branches = List.copyOf(sort.branches.keySet());
            for (int i = 0; i < branches.size(); i++) {
                add(new Sentence.Fact(
                        at.atom(
                                name,
                                new Node.Scalar(new RecordValue(Value.of(branches.get(i))), place),
                                at.constant(i)),
                        place));
            }
            return name;
        });
    }

    /** Floats have no closed form for so many steps, since each rounds. */
    String floatRange(Formulas at, Span place) {
        if (floatRange == null) {
            floatRange = helper("range", "of floats", 4, null, place);
            Node from = at.variable("From");
            Node to = at.variable("To");
            Node step = at.variable("Step");
            Node value = at.variable("Value");
            Node last = at.variable("Last");
            Node zero = at.constant(0);
            Node head = at.atom(floatRange, from, to, step, value);
            Node isShort = at.either(List.of(
                    at.all(at.compare(">", step, zero), at.compare("<", value, to)),
                    at.all(at.compare("<", step, zero), at.compare(">", value, to))));
            addRule(
                    head,
                    List.of(
                            at.compare("=", value, from),
                            at.either(
                                    List.of(isShort, at.all(at.compare("=", step, zero), at.compare("!=", from, to))))),
                    place);
            addRule(
                    head,
                    List.of(
                            at.atom(floatRange, from, to, step, last),
                            at.compare("=", value, at.call(MachineOperation.FLOAT_ADD, last, step)),
                            isShort),
                    place);
        }
        return floatRange;
    }

    /** Declares a relation that the user did not write. A space in its name keeps it apart from theirs. */
    String helper(String owner, String role, int arity, @Nullable Gate gate, Span place) {
        int number = helpers.merge(owner + " " + role, 1, Integer::sum);
        String name = owner + " " + role + (number == 1 ? "" : " " + number);
        List<Column> columns = IntStream.range(0, arity)
                .mapToObj(i -> new Column(Column.defaultName(i), Type.ANY, false))
                .toList();
        add(new Sentence.Declaration(name, columns, List.of(), gate, Set.of(Sentence.Trait.HIDDEN), place));
        return name;
    }

    void addRule(Node head, List<Node> literals, Span place) {
        add(new Sentence.Implication(head, Node.all(literals, place), place));
    }

    void add(Sentence sentence) {
        sentences.add(sentence);
    }

    private int stratumOf(String relation) {
        return requireNonNull(strata.get(relation));
    }

    private RelationParts partsOf(String relation) {
        return requireNonNull(parts.get(relation));
    }

    private void attempt(Runnable piece) {
        try {
            piece.run();
        } catch (InputException error) {
            errors.addAll(error.diagnostics());
            if (errors.size() >= MOST_ERRORS) {
                throw new InputException(List.copyOf(errors));
            }
        }
    }
}
