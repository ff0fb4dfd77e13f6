package dev.hornbeam.resolution;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.resolution.Tree.Struct;
import dev.hornbeam.resolution.Tree.Var;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Definite clauses, numbered in the order in which they were written, and then the rows of tables. */
public final class HornProgram {
    private final List<HornClause> written = new ArrayList<>();
    private final Map<String, List<HornClause>> bySignature = new LinkedHashMap<>();

    /** For a predicate whose heads all begin with a constant or a structure: its clauses by that. */
    private final Map<String, Optional<Map<String, List<HornClause>>>> byFirstArgument = new HashMap<>();

    private final Set<String> declaredCoinductive = new HashSet<>();
    private final Set<String> recursive = new HashSet<>();
    private final Set<String> withoutExit = new HashSet<>();
    private final List<HornClause> goals = new ArrayList<>();

    /** {@code tables} are rows by the name of their predicate. */
    public HornProgram(List<ParsedSource> sources, Map<String, List<List<Value>>> tables) {
        List<Diagnostic> errors = new ArrayList<>();
        for (ParsedSource source : sources) {
            errors.addAll(source.errors());
            for (Sentence sentence : source.sentences()) {
                try {
                    read(sentence);
                } catch (InputException error) {
                    errors.addAll(error.diagnostics());
                }
            }
        }
        if (!errors.isEmpty()) {
            throw new InputException(errors);
        }
        written.forEach(this::add);
        Var same = new Var("X", 0);
        add(new HornClause("=", new Struct("=", List.of(same, same)), List.of()));
        tables.forEach((name, rows) -> {
            for (int row = 0; row < rows.size(); row++) {
                add(new HornClause(
                        name + " " + (row + 1),
                        new Struct(
                                Printer.text(name),
                                rows.get(row).stream()
                                        .<Tree>map(ClauseSyntax::constant)
                                        .toList()),
                        List.of()));
            }
        });
        Components.of(bySignature.keySet(), this::callees).forEach(this::classify);
    }

    /** The predicates that are called but have no clauses. Such a call fails, which may be meant. */
    public List<String> undefined() {
        return Stream.concat(written.stream(), goals.stream())
                .flatMap(clause -> clause.body().stream())
                .map(Struct::signature)
                .filter(signature -> !bySignature.containsKey(signature) && !signature.equals("'fail'/0"))
                .distinct()
                .toList();
    }

    List<HornClause> written() {
        return written;
    }

    /** The one query, as a clause whose head holds all of its variables. */
    HornClause goal() {
        if (goals.size() != 1) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "expected one goal, with no ; in it, but there are " + goals.size(),
                    "give one with -q GOAL");
        }
        return goals.get(0);
    }

    /** The clauses whose heads may unify with the atom, in order. */
    List<HornClause> clausesFor(Struct atom) {
        List<HornClause> all = bySignature.getOrDefault(atom.signature(), List.of());
        if (atom.arguments.isEmpty() || !(atom.arguments.get(0).value() instanceof Struct first)) {
            return all;
        }
        return byFirstArgument
                .computeIfAbsent(
                        atom.signature(),
                        unused -> all.stream()
                                        .allMatch(clause ->
                                                clause.head().arguments.get(0) instanceof Struct)
                                ? Optional.of(all.stream()
                                        .collect(Collectors.groupingBy(clause -> ((Struct)
                                                        clause.head().arguments.get(0))
                                                .signature())))
                                : Optional.empty())
                .map(index -> index.getOrDefault(first.signature(), List.of()))
                .orElse(all);
    }

    boolean isRecursive(Struct atom) {
        return recursive.contains(atom.signature());
    }

    /** With no declaration, loop detection applies to every predicate. */
    boolean mayLoop(Struct atom) {
        return isRecursive(atom) && (declaredCoinductive.isEmpty() || declaredCoinductive.contains(atom.signature()));
    }

    /** Declared so, or recursive with no way out. */
    boolean isCoinductive(Struct atom) {
        return declaredCoinductive.contains(atom.signature()) || withoutExit.contains(atom.signature());
    }

    private void read(Sentence sentence) {
        ClauseSyntax syntax = new ClauseSyntax();
        if (sentence instanceof Sentence.Fact fact) {
            addWritten(syntax.atom(fact.head()), List.of());
        } else if (sentence instanceof Sentence.Implication rule) {
            Struct head = syntax.atom(rule.head());
            syntax.alternatives(rule.body()).forEach(body -> addWritten(head, body));
        } else if (sentence instanceof Sentence.Question question) {
            syntax.alternatives(question.body())
                    .forEach(body -> goals.add(
                            new HornClause("goal", new Struct("goal", List.copyOf(syntax.variables())), body)));
        } else if (sentence instanceof Sentence.Directive directive
                && directive.keyword().equals("coinductive")) {
            for (Node item : directive.items()) {
                if (!item.isOperator("/") || item.children().get(0).functor().isEmpty()) {
                    throw new InputException(
                            Code.BAD_DECLARATION,
                            item.span(),
                            "expected a name and an arity",
                            "write, for instance, :- coinductive stream/1.");
                }
                declaredCoinductive.add(
                        Printer.text(item.children().get(0).functor().orElseThrow()) + "/"
                                + item.children().get(1).span().text());
            }
        }
    }

    private void addWritten(Struct head, List<Struct> body) {
        written.add(new HornClause(String.valueOf(written.size() + 1), head, body));
    }

    private void add(HornClause clause) {
        bySignature
                .computeIfAbsent(clause.head().signature(), unused -> new ArrayList<>())
                .add(clause);
    }

    private List<String> callees(String signature) {
        return bySignature.getOrDefault(signature, List.of()).stream()
                .flatMap(clause -> clause.body().stream())
                .map(Struct::signature)
                .toList();
    }

    private void classify(Set<String> group) {
        if (group.stream().anyMatch(member -> !Collections.disjoint(callees(member), group))) {
            recursive.addAll(group);
            Set<String> endless = new HashSet<>(group);
            while (endless.removeIf(member -> requireNonNull(bySignature.get(member)).stream()
                    .anyMatch(
                            clause -> clause.body().stream().noneMatch(atom -> endless.contains(atom.signature()))))) {
                // Each predicate that can finish may let others finish.
            }
            withoutExit.addAll(endless);
        }
    }
}
