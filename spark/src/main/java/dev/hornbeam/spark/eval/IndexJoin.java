package dev.hornbeam.spark.eval;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.spark.data.Key;
import dev.hornbeam.spark.data.PackedRows;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The first join of a body, between a round's new rows and a finished relation, made through an index on that relation. */
record IndexJoin(Atom delta, Atom facts, Key probeKey, Key factKey) {
    /** Tests that cannot fail may stand between the two atoms. */
    static Optional<IndexJoin> atStartOf(List<Literal> body, Program group) {
        Atom delta = (Atom) body.get(0);
        Literal next = body.stream()
                .skip(1)
                .filter(literal -> !(literal instanceof Condition) || literal.computes())
                .findFirst()
                .orElse(null);
        if (!(next instanceof Atom facts) || !facts.predicate().isWhole() || group.defines(facts.predicate())) {
            return Optional.empty();
        }
        List<Variable> shared =
                delta.variables().stream().filter(facts.variables()::contains).toList();
        return shared.isEmpty()
                ? Optional.empty()
                : Optional.of(new IndexJoin(delta, facts, keyOf(delta, shared), keyOf(facts, shared)));
    }

    private static Key keyOf(Atom atom, List<Variable> variables) {
        return new Key(
                variables.stream().map(atom.arguments()::lastIndexOf).toList(),
                atom.arguments().size());
    }

    /** It does if the new rows already lie with the facts, or if the facts are too many to broadcast. */
    boolean pays(PackedRows newest, SparkEvaluation evaluation) {
        return probeKey.equals(newest.spreadBy())
                || evaluation.whole(facts.predicate()).size() > evaluation.tuning.broadcastRows();
    }

    void start(Solutions solutions, PackedRows newest, SparkEvaluation evaluation) {
        evaluation.count(probeKey.equals(newest.spreadBy()) ? "joins_in_place" : "index_joins", 1);
        solutions.startWith(
                Stream.concat(delta.arguments().stream(), facts.arguments().stream())
                        .toList(),
                evaluation.index(facts.predicate(), factKey).join(newest, probeKey));
    }
}
