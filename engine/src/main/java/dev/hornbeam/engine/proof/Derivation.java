package dev.hornbeam.engine.proof;

import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Value;
import java.util.List;
import java.util.Map;

/** One way in which a fact follows from others. */
record Derivation(Kind kind, List<Use> uses) {
    static final Derivation ROW = new Derivation(Kind.ROW, List.of());

    enum Kind {
        ROW,

        /** A built-in predicate, which needs no proof. */
        TEST,

        /** One use of a rule. */
        RULE,

        /** All the uses that an aggregate ranges over. */
        AGGREGATE,

        /** A recursive min or max that follows only from values which were later beaten. */
        BEATEN
    }

    /** One branch of a clause, with values under which all of it holds. */
    record Use(Clause clause, List<Literal> body, Map<Variable, Value> binding) {
        List<Fact> premises() {
            return Literal.positiveAtoms(body).stream()
                    .map(atom -> Fact.of(atom, binding))
                    .toList();
        }
    }

    List<Fact> premises() {
        return uses.stream().flatMap(use -> use.premises().stream()).toList();
    }
}
