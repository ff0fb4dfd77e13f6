package dev.hornbeam.language.check;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Checks sources as one program. It reports all of their errors at once, or returns a {@link CheckedProgram}. */
public final class Checker {
    /**
     * What a program gets from outside.
     *
     * @param operations functions beyond the built-in ones, by name
     * @param meter pays for the clauses, which may be far more than their text once alternatives are multiplied out
     */
    public record Given(Schema schema, Map<String, Value> parameters, Map<String, Operation> operations, Meter meter) {
        public Given(Schema schema, Map<String, Value> parameters) {
            this(schema, parameters, Map.of(), Meter.NONE);
        }
    }

    /** About what a literal takes in all the forms that it is given on its way to a plan. */
    private static final int BYTES_PER_LITERAL = 512;

    private final Given given;
    private final Findings findings;
    private final Declarations declarations;
    private final Signatures signatures;
    private final List<Clause> clauses = new ArrayList<>();
    private final Map<Predicate, String> queryTexts = new LinkedHashMap<>();

    /** The order comparisons between kinds that have no order, each with the predicate whose rule has it. */
    private final Map<Diagnostic, Predicate> incomparable = new LinkedHashMap<>();

    private final List<Source> storedSources;

    private Checker(List<ParsedSource> sources, Given given) {
        this.storedSources = sources.stream()
                .filter(ParsedSource::isStored)
                .map(ParsedSource::source)
                .toList();
        this.given = given;
        this.findings = new Findings(sources.stream().map(ParsedSource::source).toList());
        sources.forEach(source -> source.errors().forEach(findings::add));
        this.declarations = new Declarations(sources, findings);
        this.signatures = new Signatures(sources, declarations, given.schema(), findings);
    }

    /** Throws {@link InputException} with every error found. */
    public static CheckedProgram check(List<ParsedSource> written, Given given) {
        BodyAggregates aggregates = new BodyAggregates();
        List<ParsedSource> sources = written.stream().map(aggregates::rewrite).toList();
        return TimeParameters.check(given.parameters(), parameters -> {
            Checker checker =
                    new Checker(sources, new Given(given.schema(), parameters, given.operations(), given.meter()));
            checker.signatures.all().forEach(signature -> {
                signature.isHidden |= aggregates.made.contains(signature.predicate.name());
                signature.isInline |= aggregates.made.contains(signature.predicate.name());
            });
            List<Sentence> generators = checker.signatures.addGenerators();
            sources.forEach(source -> source.sentences().forEach(checker::read));
            generators.forEach(checker::read);
            checker.signatures.conversions.forEach(checker::read);
            return checker.finish();
        });
    }

    private void read(Sentence sentence) {
        ClauseReader reader = new ClauseReader(sentence.span(), signatures, given, findings);
        boolean nullIsConstant = declarations.nullIsConstantIn(sentence.span().source());
        if (sentence instanceof Sentence.Fact fact && ClauseReader.isGround(fact.head())) {
            findings.attempt(() -> reader.addFact(fact.head()));
        } else if (sentence instanceof Sentence.Fact fact) {
            reader.rule(fact.head(), null, nullIsConstant).ifPresent(this::add);
        } else if (sentence instanceof Sentence.Implication rule) {
            reader.rule(rule.head(), rule.body(), nullIsConstant).ifPresent(this::add);
        } else if (sentence instanceof Sentence.Question question) {
            reader.query(queryTexts.size(), question.body()).ifPresent(clause -> {
                add(clause);
                queryTexts.put(clause.predicate(), question.span().text().replaceFirst("^\\?-\\s*", ""));
            });
        }
    }

    private void add(Clause clause) {
        int literals = clause.branches().stream().mapToInt(List::size).sum();
        given.meter().spend(literals);
        given.meter().charge((long) BYTES_PER_LITERAL * literals);
        clauses.add(clause);
    }

    private CheckedProgram finish() {
        TypeInference typing = Elaboration.run(signatures, clauses);
        clauses.replaceAll(clause -> TypedClauses.of(
                clause, signatures, typing, findings, fault -> incomparable.put(fault, clause.predicate())));
        Map<Predicate, List<Clause>> written = byHead();
        Set<Predicate> acyclic = Stratification.check(written, signatures, findings);
        written.forEach((predicate, own) -> {
            if (!acyclic.contains(predicate)) {
                LikelyMistakes.checkTotals(
                        own,
                        predicate instanceof Predicate.Answer ? List.of() : signatures.of(predicate).facts,
                        findings);
            }
        });

        List<Query> queries = new ArrayList<>();
        queryTexts.forEach((answer, text) -> {
            Set<Variable> shown =
                    requireNonNull(written.get(answer)).get(0).head().variables();
            queries.add(new Query(
                    answer, columns(answer, shown.stream().map(Variable::name).toList(), typing), text));
        });
        requireComparisonsOfQueries(written);
        RowNumbering.apply(
                clauses,
                acyclic,
                predicate -> !written.containsKey(predicate)
                        && signatures.of(predicate).table != null
                        && signatures.of(predicate).facts.isEmpty()
                        && !signatures.of(predicate).isTyped
                        && given.schema().mayRepeat().test(Schema.tableName(predicate.userName())));
        Map<Predicate, List<Clause>> byHead = byHead();
        Program program = Normaliser.normalise(
                byHead,
                signatures,
                acyclic,
                typing,
                queries.stream().map(Query::goal).toList(),
                findings);
        List<Set<Predicate>> groups = Components.of(program.definitions().keySet(), program::callees);
        Safety.check(program, groups, findings);
        if (!findings.hasErrors()) {
            groups.forEach(group -> RecursionWarnings.check(program, group, findings));
        }

        Set<Predicate> materialized = Materialization.check(declarations, program, findings);

        Map<String, Relation> relations = new LinkedHashMap<>();
        for (PredicateDraft each : signatures.all()) {
            relations.put(
                    each.predicate.name(),
                    new Relation(
                            each.predicate,
                            columns(each.predicate, each.columnNames(), typing),
                            each.facts,
                            each.table != null,
                            each.tableName,
                            byHead.containsKey(each.predicate),
                            each.declared != null,
                            null,
                            false));
        }
        return new CheckedProgram(
                relations,
                new CheckedProgram.Traits(
                        namesOf(each -> each.isBuiltIn || (each.gate != null && !each.gate.onlyFilters())),
                        namesOf(each -> each.isBuiltIn || each.isHidden),
                        namesOf(each -> each.isInline)),
                acyclic,
                materialized,
                clauses,
                program,
                queries,
                findings.conclude(),
                typing.mayHoldNull());
    }

    private Set<String> namesOf(java.util.function.Predicate<PredicateDraft> test) {
        return signatures.all().stream()
                .filter(test)
                .map(each -> each.predicate.name())
                .collect(Collectors.toSet());
    }

    private Map<Predicate, List<Clause>> byHead() {
        return clauses.stream().collect(groupingBy(Clause::predicate, LinkedHashMap::new, Collectors.toList()));
    }

    /** A stored rule that compares what cannot be compared fails only the queries that reach it. Elsewhere it is an error at once. */
    private void requireComparisonsOfQueries(Map<Predicate, List<Clause>> written) {
        if (incomparable.isEmpty()) {
            return;
        }
        Set<Predicate> reached = new HashSet<>();
        Components.of(
                        queryTexts.keySet(),
                        predicate -> written.getOrDefault(predicate, List.of()).stream()
                                .flatMap(clause -> clause.atoms().stream())
                                .map(Atom::predicate)
                                .toList())
                .forEach(reached::addAll);
        incomparable.forEach((fault, predicate) -> {
            boolean isStored =
                    storedSources.contains(requireNonNull(fault.place()).source());
            if (!fault.isWarning()) {
                findings.add(isStored && !reached.contains(predicate) ? fault.as(Code.NEVER_COMPARES) : fault);
            } else if (isStored) {
                // A rule may mean to pick from a mixed column. A database must know if a change is what mixes it.
                findings.add(fault);
            }
        });
    }

    private static List<Column> columns(Predicate predicate, List<String> names, TypeInference typing) {
        return IntStream.range(0, names.size())
                .mapToObj(i -> new Column(
                        names.get(i),
                        Kinds.type(typing.column(predicate, i)),
                        Kinds.nullable(typing.column(predicate, i))))
                .toList();
    }
}
