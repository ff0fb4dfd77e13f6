package dev.hornbeam.language.check;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The predicates of a program by name, each with its one arity. */
final class Signatures {
    private final Schema schema;
    private final Findings findings;
    private final Map<String, PredicateDraft> byName = new LinkedHashMap<>();
    private final Set<String> skippedNames = new HashSet<>();
    private final Set<Predicate> coinductive = new HashSet<>();
    private final Set<Predicate> acyclic = new HashSet<>();
    private final List<ParsedSource> sources;

    /** Rules that give a table's values the types that a declaration wants. */
    final List<Sentence> conversions = new ArrayList<>();

    private @Nullable Set<Value> valuesOfFacts;

    Signatures(List<ParsedSource> sources, Declarations declarations, Schema schema, Findings findings) {
        this.schema = schema;
        this.sources = sources;
        this.findings = findings;
        declarations.typed().forEach(declaration -> findings.attempt(() -> declare(declaration)));
        declarations.mentions().forEach(mention -> findings.attempt(() -> declare(mention)));
        Set<String> defined = new HashSet<>();
        for (ParsedSource source : sources) {
            skippedNames.addAll(source.skippedNames());
            for (Sentence sentence : source.sentences()) {
                if (sentence instanceof Sentence.Fact fact) {
                    defineBy(fact.head(), !ClauseReader.isGround(fact.head()));
                    fact.head().functor().ifPresent(defined::add);
                } else if (sentence instanceof Sentence.Implication rule) {
                    defineBy(rule.head(), true);
                    rule.head().functor().ifPresent(defined::add);
                }
            }
        }
        requireDefined(declarations, defined);
    }

    /** Asking to keep a predicate does not make one, so a misspelt name is caught. */
    private void requireDefined(Declarations declarations, Set<String> defined) {
        declarations.typed().forEach(declaration -> defined.add(declaration.name()));
        declarations.mentions().stream()
                .filter(mention -> !mention.keyword().equals("materialize"))
                .forEach(mention -> defined.add(mention.predicate().name()));
        declarations
                .outputs()
                .forEach(
                        output -> findings.attempt(() -> lookUp(output.functor().orElseThrow(), output)));
        for (Declarations.Mention mention : declarations.mentions()) {
            String name = mention.predicate().name();
            if (!defined.contains(name) && !skippedNames.contains(name) && schema.columnsOf(name) == null) {
                findings.add(
                        Code.UNKNOWN_PREDICATE,
                        mention.span(),
                        name + " has no table, facts or rules",
                        Spelling.suggest(name, defined, "give it a rule, or leave this declaration out"));
            }
        }
    }

    Collection<PredicateDraft> all() {
        return byName.values();
    }

    PredicateDraft of(Predicate predicate) {
        return requireNonNull(byName.get(predicate.userName()));
    }

    boolean knows(String name) {
        return byName.containsKey(name) || schema.columnsOf(name) != null;
    }

    Set<Predicate> coinductive() {
        return coinductive;
    }

    /** Those that are declared so, without the rest of their groups. */
    Set<Predicate> acyclic() {
        return acyclic;
    }

    boolean isInAFact(Value value) {
        if (valuesOfFacts == null) {
            valuesOfFacts = sources.stream()
                    .flatMap(source -> source.sentences().stream())
                    .flatMap(sentence ->
                            sentence instanceof Sentence.Fact fact ? fact.head().children().stream() : Stream.empty())
                    .flatMap(argument ->
                            argument instanceof Node.Scalar scalar ? Stream.of(scalar.value()) : Stream.empty())
                    .collect(Collectors.toSet());
        }
        return valuesOfFacts.contains(value);
    }

    /** Defines the generators that the sources call, unless they or the schema have predicates of those names. */
    List<Sentence> addGenerators() {
        List<Sentence> added = Generators.calledIn(sources, this::knows);
        for (Sentence sentence : added) {
            Node head = ((Sentence.Implication) sentence).head();
            defineBy(head, true);
            requireNonNull(byName.get(head.functor().orElseThrow())).isBuiltIn = true;
        }
        return added;
    }

    /** The predicate that an atom names. Its arity is not checked. */
    PredicateDraft lookUp(String name, Node atom) {
        List<PredicateDraft> alike = knows(name)
                ? List.of()
                : byName.values().stream()
                        .filter(each -> each.isTyped && each.predicate.name().equalsIgnoreCase(name))
                        .toList();
        if (alike.size() == 1) {
            return alike.get(0);
        } else if (!knows(name)) {
            List<String> known = new ArrayList<>(byName.keySet());
            known.addAll(schema.tables().keySet());
            known.addAll(schema.otherNames());
            if (skippedNames.contains(name)) {
                // It is most likely defined in a sentence that has an error of its own.
                throw new InputException(List.of());
            }
            int arity = atom.children().size();
            throw new InputException(
                    Code.UNKNOWN_PREDICATE,
                    atom.span(),
                    name + " has no table, facts or rules",
                    Spelling.suggest(
                            name,
                            known,
                            "load a table of that name, give it a rule, or declare it empty with :- dynamic "
                                    + Printer.text(name) + "/" + arity + "."));
        }
        return signature(name, atom.children().size(), atom.span());
    }

    static void requireArity(PredicateDraft signature, int arity, Span place) {
        int known = signature.predicate.arity();
        if (arity == known) {
            return;
        }
        String name = signature.predicate.name();
        String message =
                name + " has " + known + (known == 1 ? " argument" : " arguments") + ", but here it is given " + arity;
        if (signature.place == null) {
            throw new InputException(
                    Code.ARITY_MISMATCH,
                    place,
                    message,
                    "its table has the columns " + String.join(", ", signature.columnNames())
                            + "; give each a value or _, or name those you need, as in " + name + "("
                            + signature.columnNames().get(0) + ": X)");
        }
        throw new InputException(List.of(new Diagnostic(
                        Code.ARITY_MISMATCH,
                        place,
                        message,
                        "a name has one arity; write _ for an argument you do not need, or use another name")
                .withNote(signature.place, "it has " + known + " here")));
    }

    private PredicateDraft signature(String name, int arity, Span place) {
        return byName.computeIfAbsent(name, unused -> {
            List<Column> table = schema.columnsOf(name);
            return table == null
                    ? new PredicateDraft(new Named(name, arity), place, null)
                    : new PredicateDraft(new Named(name, table.size()), null, table);
        });
    }

    private void defineBy(Node head, boolean isRule) {
        head.functor().ifPresent(name -> {
            PredicateDraft signature = signature(name, head.children().size(), head.span());
            if (isRule && signature.firstHead == null && head.children().size() == signature.predicate.arity()) {
                signature.firstHead = head;
            }
        });
    }

    private void declare(Sentence.Declaration declaration) {
        String name = declaration.name();
        String table = declaration.tables().stream()
                .filter(schema.tables()::containsKey)
                .findFirst()
                .orElse(null);
        List<Column> stored = table == null ? null : schema.tables().get(table);
        int arity = declaration.columns().size();
        if (stored != null && stored.size() != arity) {
            throw new InputException(
                    Code.ARITY_MISMATCH,
                    declaration.span(),
                    name + " is declared with " + arity + " columns, but the table " + table + " has " + stored.size(),
                    "make them agree");
        } else if (table != null
                && stored != null
                && IntStream.range(0, arity)
                        .anyMatch(i -> declaration.columns().get(i).type() == Type.TEXT
                                && stored.get(i).type() != Type.TEXT)) {
            readAsTexts(declaration, table, stored);
            return;
        } else if (table == null && !declaration.tables().isEmpty()) {
            findings.add(
                    Code.NO_TABLE,
                    declaration.span(),
                    "there is no table " + declaration.tables().get(0) + ", so " + name + " has no input yet",
                    "load one of that name");
        }
        PredicateDraft signature = new PredicateDraft(new Named(name, arity), declaration.span(), stored);
        if (byName.putIfAbsent(name, signature) != null) {
            throw declaredAgain(name, declaration.span());
        }
        signature.isTyped = true;
        signature.isHidden = declaration.traits().contains(Sentence.Trait.HIDDEN);
        signature.isInline = declaration.traits().contains(Sentence.Trait.INLINE);
        signature.gate = declaration.gate();
        signature.tableName = Objects.requireNonNullElse(table, signature.tableName);
        declareColumns(signature, declaration.columns(), declaration.span());
    }

    /** A file of digits loads as numbers, and is still a file of symbols to a program that says so. */
    private void readAsTexts(Sentence.Declaration declaration, String table, List<Column> stored) {
        Span place = declaration.span();
        String rows = declaration.name() + " table";
        List<Node> variables = IntStream.range(0, stored.size())
                .<Node>mapToObj(i -> new Node.Var("X" + i, place))
                .toList();
        List<Node> converted = IntStream.range(0, stored.size())
                .mapToObj(i -> declaration.columns().get(i).type() == Type.TEXT
                        ? Node.compound(Builtin.TEXT.symbol(), List.of(variables.get(i)), place)
                        : variables.get(i))
                .toList();
        declare(new Sentence.Declaration(
                declaration.name(), declaration.columns(), List.of(), declaration.gate(), declaration.traits(), place));
        declare(new Sentence.Declaration(
                rows,
                IntStream.range(0, stored.size())
                        .mapToObj(
                                i -> (declaration.columns().get(i).type() == Type.TEXT ? stored : declaration.columns())
                                        .get(i))
                        .toList(),
                List.of(table),
                null,
                Set.of(Sentence.Trait.HIDDEN),
                place));
        conversions.add(new Sentence.Implication(
                Node.compound(declaration.name(), converted, place), Node.compound(rows, variables, place), place));
    }

    private static InputException declaredAgain(String name, Span place) {
        return new InputException(
                Code.BAD_DECLARATION,
                place,
                name + " is declared again with other columns",
                "keep one of the declarations");
    }

    private void declare(Declarations.Mention mention) {
        Named predicate = mention.predicate();
        PredicateDraft signature = signature(predicate.name(), predicate.arity(), mention.span());
        requireArity(signature, predicate.arity(), mention.span());
        if (mention.keyword().equals("coinductive")) {
            coinductive.add(predicate);
        } else if (mention.keyword().equals("acyclic")) {
            acyclic.add(predicate);
        }
        List<Column> columns = mention.columns();
        if (columns == null) {
            return;
        } else if (signature.declared != null && !signature.declared.equals(columns)) {
            throw declaredAgain(predicate.name(), mention.span());
        }
        declareColumns(signature, columns, mention.span());
    }

    private void declareColumns(PredicateDraft signature, List<Column> columns, Span place) {
        signature.declared = columns;
        for (int i = 0; signature.table != null && i < columns.size(); i++) {
            Type stored = signature.table.get(i).type();
            if (!Kinds.allows(columns.get(i).type(), Kinds.of(stored))) {
                findings.add(
                        Code.TYPE_MISMATCH,
                        place,
                        "column " + columns.get(i).name() + " is declared "
                                + columns.get(i).type().id() + ", but in the table " + signature.tableName + " it is "
                                + stored.id(),
                        "change the declaration, or load the table with that type");
            }
        }
    }
}
