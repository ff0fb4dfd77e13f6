package dev.hornbeam.souffle.lower;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.formats.table.Names;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Gate;
import dev.hornbeam.souffle.syntax.Element;
import dev.hornbeam.souffle.syntax.Operand;
import dev.hornbeam.souffle.syntax.Premise;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A program with its components unfolded, and with each name that it uses replaced by the full name of what is meant. */
final class ResolvedProgram {
    final Sorts sorts;
    final Map<String, RelationHeading> relations = new LinkedHashMap<>();
    final Map<String, SortInference.Signature> functors = new HashMap<>();
    final List<Element.Derivation> derivations = new ArrayList<>();
    final List<Element.Subsumption> subsumptions = new ArrayList<>();
    final List<Element.Transfer> transfers = new ArrayList<>();
    final Map<String, Gate> limits = new HashMap<>();

    /** {@code attempt} runs a piece of the work, and notes its error. */
    ResolvedProgram(List<Instances.Placed> program, Consumer<Runnable> attempt) {
        this.sorts = new Sorts(program);
        program.forEach(placed -> declare(placed.element(), placed.scope()));
        program.forEach(placed -> attempt.accept(() -> resolve(placed.element(), placed.scope())));
        Set<String> taken = new HashSet<>();
        transfers.stream()
                .filter(transfer -> transfer.operation().equals("input"))
                .forEach(input -> nameTable(input, taken));
    }

    private void declare(Element element, Instances.Scope scope) {
        if (element instanceof Element.FunctorDeclaration functor) {
            functors.put(
                    "@" + functor.name(),
                    new SortInference.Signature(
                            functor.parameters().stream()
                                    .map(type -> sorts.named(type, scope, functor.span()))
                                    .toList(),
                            sorts.named(functor.result(), scope, functor.span())));
        } else if (element instanceof Element.RelationDeclaration relation) {
            RelationHeading heading = new RelationHeading(
                    scope.prefix() + relation.name(),
                    relation,
                    sorts.of(relation.attributes(), scope),
                    new ArrayList<>());
            if (relations.put(heading.name(), heading) != null) {
                throw new InputException(
                        Code.BAD_DECLARATION,
                        relation.span(),
                        heading.name() + " is declared twice",
                        "keep one of the declarations");
            } else if (heading.isEquivalence()
                    && (heading.sorts().size() != 2
                            || heading.sorts().get(0).kind != heading.sorts().get(1).kind)) {
                throw new InputException(
                        Code.BAD_DECLARATION,
                        relation.span(),
                        "an eqrel has two columns of one type",
                        "change the declaration");
            }
        }
    }

    /** Tables match in any letter case, and relations do not. In a database, the table may also have been named after the file. */
    private void nameTable(Element.Transfer input, Set<String> taken) {
        List<String> tables = requireNonNull(relations.get(input.relation())).tables();
        if (tables.isEmpty()) {
            String name = Schema.tableName(input.relation());
            while (!taken.add(name)) {
                name += "_";
            }
            tables.add(name);
            String file = input.parameters().getOrDefault("filename", input.relation() + ".facts");
            tables.add(Names.ofFile(file.substring(file.lastIndexOf('/') + 1)));
        }
    }

    private void resolve(Element element, Instances.Scope scope) {
        if (element instanceof Element.Derivation rule) {
            derivations.add(
                    new Element.Derivation(resolve(rule.head(), scope), resolve(rule.body(), scope), rule.span()));
        } else if (element instanceof Element.Subsumption rule) {
            if (!rule.dominated().name().equals(rule.dominating().name())) {
                throw new InputException(
                        Code.SYNTAX,
                        rule.span(),
                        "a subsumption compares two rows of one relation",
                        "name the same relation on both sides of <=");
            }
            subsumptions.add(new Element.Subsumption(
                    resolve(rule.dominated(), scope),
                    resolve(rule.dominating(), scope),
                    resolve(rule.body(), scope),
                    rule.span()));
        } else if (element instanceof Element.Transfer transfer) {
            String relation = relation(transfer.relation(), scope, transfer.span());
            String limit = transfer.parameters().getOrDefault("n", "");
            if (!transfer.operation().equals("limitsize")) {
                transfers.add(
                        new Element.Transfer(transfer.operation(), relation, transfer.parameters(), transfer.span()));
            } else if (limit.matches("\\d{1,18}")) {
                limits.put(relation, new Gate.Limit(Long.parseLong(limit), transfer.span()));
            } else {
                throw new InputException(
                        Code.BAD_DECLARATION,
                        transfer.span(),
                        "this gives no number of rows",
                        "write, for instance, .limitsize path(n=1000)");
            }
        }
    }

    private List<Premise> resolve(List<Premise> body, Instances.Scope scope) {
        return body.stream().map(premise -> resolve(premise, scope)).toList();
    }

    private Premise resolve(Premise premise, Instances.Scope scope) {
        return (premise.isAtom() ? premise.named(relation(premise.name(), scope, premise.span())) : premise)
                .map(operand -> resolve(operand, scope));
    }

    private Operand resolve(Operand operand, Instances.Scope scope) {
        return operand.map(part -> {
            if (part instanceof Operand.Aggregator inner) {
                return new Operand.Aggregator(
                        inner.name(), resolve(inner.target(), scope), resolve(inner.body(), scope), part.span());
            }
            return part instanceof Operand.Branch branch
                    ? new Operand.Branch(sorts.fullNameOfBranch(branch.name(), scope), branch.arguments(), part.span())
                    : part instanceof Operand.Cast cast
                            ? new Operand.Cast(cast.value(), sorts.fullName(cast.type(), scope), part.span())
                            : part;
        });
    }

    private String relation(String name, Instances.Scope scope, Span place) {
        String full = scope.resolve(name, relations.keySet());
        if (!relations.containsKey(full)) {
            throw new InputException(
                    Code.UNKNOWN_PREDICATE,
                    place,
                    name + " is not declared",
                    Spelling.suggest(name, relations.keySet(), "declare it with .decl"));
        }
        return full;
    }

    /** The sets of mutually recursive relations, each after those that it reads. */
    List<Set<String>> strata(Map<String, Set<String>> reads) {
        return Components.of(
                new TreeSet<>(relations.keySet()), name -> List.copyOf(reads.getOrDefault(name, Set.of())));
    }

    /** For each relation, those that its rules read. */
    Map<String, Set<String>> reads() {
        Map<String, Set<String>> reads = new HashMap<>();
        derivations.forEach(rule -> addReads(rule.head(), rule.body(), reads));
        subsumptions.forEach(rule -> addReads(rule.dominated(), rule.body(), reads));
        return reads;
    }

    private static void addReads(Premise head, List<Premise> body, Map<String, Set<String>> reads) {
        Set<String> read = reads.computeIfAbsent(head.name(), unused -> new TreeSet<>());
        body.stream().filter(Premise::isAtom).forEach(atom -> read.add(atom.name()));
        Stream.concat(Stream.of(head), body.stream())
                .forEach(premise -> premise.visit(part -> {
                    if (part instanceof Operand.Aggregator inner) {
                        addReads(Premise.atom(head.name(), List.of(inner.target()), part.span()), inner.body(), reads);
                    }
                }));
    }
}
