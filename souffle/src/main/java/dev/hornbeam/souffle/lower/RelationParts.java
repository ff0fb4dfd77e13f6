package dev.hornbeam.souffle.lower;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.logic.Gate;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.souffle.syntax.Element;
import dev.hornbeam.souffle.syntax.Refusals;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The predicates that one relation becomes. A plain one is just itself. With a qualifier or a subsumption, its facts and its rules give
 * their rows to helpers, and the relation is derived from those.
 */
final class RelationParts {
    final RelationHeading heading;
    private final boolean isSubsumed;
    private final boolean isRecursive;
    private final @Nullable Gate limit;
    private final Lowering program;
    private final Span place;
    private final Formulas at;

    RelationParts(
            RelationHeading heading, boolean isSubsumed, boolean isRecursive, @Nullable Gate limit, Lowering program) {
        this.limit = limit;
        this.heading = heading;
        this.isSubsumed = isSubsumed;
        this.isRecursive = isRecursive;
        this.program = program;
        this.place = heading.declaration().span();
        this.at = new Formulas(place);
    }

    /** The predicate that takes the rows of its rules. */
    String forRules() {
        return limit == null ? core() : part("counted");
    }

    /** The one to which its qualifier or its subsumptions apply. */
    String core() {
        return heading.isEquivalence() ? part("leader") : isSubsumed ? part("candidate") : heading.name();
    }

    /** The one that takes its facts and its input. */
    String forFacts() {
        return heading.isEquivalence()
                        || limit != null
                        || !heading.declaration().choices().isEmpty()
                ? part("given")
                : core();
    }

    /** An atom of it inside its own recursion, where a row that is subsumed later cannot be taken back. */
    Node soFar(List<Node> arguments, Formulas where) {
        return !isSubsumed
                ? where.atom(heading.name(), arguments)
                : isRecursive ? flagged(arguments, 0, where) : where.atom(core(), arguments);
    }

    void declare() {
        if (heading.isEquivalence()
                && (isSubsumed || !heading.declaration().choices().isEmpty())) {
            throw Refusals.of(
                    "an eqrel with a choice-domain or a subsumption is not supported",
                    place,
                    "put those on a relation that reads it");
        }
        for (String name : new LinkedHashSet<>(List.of(heading.name(), core(), forRules(), forFacts()))) {
            program.add(new Sentence.Declaration(
                    name,
                    heading.columns(),
                    name.equals(forFacts()) ? heading.tables() : List.of(),
                    name.equals(core()) ? gate() : name.equals(forRules()) ? limit : null,
                    !name.equals(heading.name())
                            ? Set.of(Sentence.Trait.HIDDEN)
                            : heading.isEquivalence()
                                            || heading.declaration()
                                                    .qualifiers()
                                                    .contains("inline")
                                    ? Set.of(Sentence.Trait.INLINE)
                                    : Set.of(),
                    place));
        }
        List<Node> row = at.variables("x", heading.sorts().size());
        List<String> chain =
                Stream.of(forFacts(), forRules(), core()).distinct().toList();
        for (int i = 1; i < chain.size(); i++) {
            program.addRule(at.atom(chain.get(i), row), List.of(at.atom(chain.get(i - 1), row)), place);
        }
        if (heading.isEquivalence()) {
            declareClasses();
        } else if (isSubsumed) {
            program.helper(heading.name(), "subsumed", row.size(), null, place);
            program.addRule(
                    at.atom(heading.name(), row),
                    List.of(soFar(row, at), at.not(at.atom(part("subsumed"), row))),
                    place);
            if (isRecursive) {
                program.helper(heading.name(), "admitted", row.size() + 1, new Gate.Veto(), place);
                program.addRule(flagged(row, 0, at), List.of(at.atom(core(), row)), place);
            }
        }
    }

    /** {@code conditions} hold where the row {@code better} subsumes another, {@code worse}. */
    void addSubsumption(List<Node> worse, List<Node> better, List<Node> conditions, Span rule) {
        Formulas there = new Formulas(rule);
        Node body = Node.all(conditions, rule);
        program.addRule(
                there.atom(part("subsumed"), worse), List.of(soFar(worse, there), soFar(better, there), body), rule);
        if (isRecursive) {
            program.addRule(
                    flagged(worse, 1, there),
                    List.of(there.atom(core(), worse), there.atom(core(), better), body),
                    rule);
        }
    }

    /** Two members are equivalent if they have one leader, so no pair is ever stored. */
    private void declareClasses() {
        Node x = at.variable("X");
        Node y = at.variable("Y");
        Node leader = at.variable("Leader");
        String former = program.helper(heading.name(), "former leader", 1, null, place);
        program.add(new Sentence.Declaration(
                heading.classes(), heading.columns(), List.of(), null, Set.of(Sentence.Trait.HIDDEN), place));
        program.addRule(at.atom(former, x), List.of(at.atom(core(), x, y), at.compare("!=", x, y)), place);
        program.addRule(
                at.atom(heading.classes(), x, leader),
                List.of(at.atom(core(), x, leader), at.not(at.atom(former, leader))),
                place);
        program.addRule(
                at.atom(heading.name(), x, y),
                List.of(at.atom(heading.classes(), x, leader), at.atom(heading.classes(), y, leader)),
                place);
    }

    private @Nullable Gate gate() {
        List<String> names = heading.declaration().attributes().stream()
                .map(Element.Attribute::name)
                .toList();
        List<List<String>> choices = heading.declaration().choices();
        choices.stream()
                .flatMap(List::stream)
                .filter(name -> !names.contains(name))
                .findFirst()
                .ifPresent(name -> {
                    throw new InputException(
                            Code.UNKNOWN_COLUMN,
                            place,
                            "the choice-domain of " + heading.name() + " names " + name
                                    + ", which is no attribute of it",
                            Spelling.suggest(name, names, "they are " + String.join(", ", names)));
                });
        return heading.isEquivalence()
                ? new Gate.Equivalence()
                : choices.isEmpty()
                        ? null
                        : new Gate.Choice(choices.stream()
                                .map(key -> key.stream().map(names::indexOf).toList())
                                .toList());
    }

    private Node flagged(List<Node> row, int flag, Formulas where) {
        return where.atom(
                part("admitted"),
                Stream.concat(row.stream(), Stream.of(where.constant(flag))).toList());
    }

    private String part(String role) {
        return heading.name() + " " + role;
    }
}
