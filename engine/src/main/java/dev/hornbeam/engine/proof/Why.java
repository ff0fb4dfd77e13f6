package dev.hornbeam.engine.proof;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.Lookups;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Explains a goal: one of its answers by a proof, or why it has none. */
public final class Why {
    private final Map<Fact, Derivation> proof;
    private final Model model;
    private final Outline outline;
    private final Map<Fact, Integer> stepOfFact = new HashMap<>();

    private Why(Map<Fact, Derivation> proof, Model model, Outline outline) {
        this.outline = outline;
        this.proof = proof;
        this.model = model;
    }

    public static Outline of(CheckedProgram program, Query query, Facts facts, Budget budget) {
        Model model = new Model(program, new Lookups(program, facts, budget));
        Clause goal = model.clausesOf(query.predicate()).get(0);
        List<List<Value>> answers = model.rows(
                query.predicate(), Collections.nCopies(query.predicate().arity(), null), 1);
        if (answers.isEmpty()) {
            return WhyNot.of(goal, query.text(), model, budget);
        }
        Fact answer = new Fact(query.predicate(), answers.get(0));
        Map<Fact, Derivation> proof = ProofSearch.prove(answer, model, Splits.ANY_HEIGHT, budget);
        // A goal that is one atom, perhaps with values for its variables, adds nothing to that atom's proof.
        List<Literal> body = requireNonNull(proof.get(answer)).uses().get(0).body();
        if (body.stream()
                                .filter(literal -> literal instanceof Atom || literal instanceof Negation)
                                .count()
                        == 1
                && Literal.positiveAtoms(body).size() == 1) {
            proof.remove(answer);
        }
        return new Why(proof, model, new Outline(true, new ArrayList<>())).outline(query.text());
    }

    /** Adds the proof of a fact that holds below a step of another outline. */
    static void addProof(Fact fact, int parent, Outline outline, Model model, Budget budget) {
        Why why = new Why(ProofSearch.prove(fact, model, Splits.ANY_HEIGHT, budget), model, outline);
        why.outline(Outline.text(fact));
        outline.steps().get(parent).children().add(requireNonNull(why.stepOfFact.get(fact)));
    }

    private Outline outline(String goal) {
        proof.forEach((fact, derivation) -> {
            Outline.Kind kind = Outline.Kind.valueOf(derivation.kind().name());
            stepOfFact.put(
                    fact,
                    fact.predicate() instanceof Predicate.Answer
                            ? outline.add(Outline.Kind.HOLDS, goal, null)
                            : outline.add(kind, Outline.text(fact), ruleOf(fact, derivation)));
        });
        proof.forEach((fact, derivation) ->
                derivation.uses().forEach(use -> addLiterals(requireNonNull(stepOfFact.get(fact)), use)));
        return outline;
    }

    private @Nullable Span ruleOf(Fact fact, Derivation derivation) {
        if (derivation.kind() == Derivation.Kind.ROW || derivation.kind() == Derivation.Kind.TEST) {
            return null;
        }
        return Stream.concat(
                        derivation.uses().stream().map(Derivation.Use::clause),
                        model.clausesOf(fact.predicate()).stream()
                                .filter(clause -> !clause.aggregates().isEmpty()))
                .findFirst()
                .orElseThrow()
                .origin()
                .span();
    }

    private void addLiterals(int step, Derivation.Use use) {
        for (Literal literal : use.body()) {
            if (literal instanceof Atom atom) {
                outline.steps().get(step).children().add(requireNonNull(stepOfFact.get(Fact.of(atom, use.binding()))));
            } else {
                outline.addBelow(step, Outline.Kind.TEST, Outline.text(literal, use.binding(), use.clause()), null);
            }
        }
    }
}
