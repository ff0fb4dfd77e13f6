package dev.hornbeam.engine.join;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives each variable and constant of a rule a slot in one array. */
public final class Frame {
    /** A slot that the evaluator may use for whatever must travel with the variables. */
    public static final int CARRIED_SLOT = 0;

    private final Map<Term, Integer> slots = new HashMap<>();
    private final List<Constant> constants = new ArrayList<>();
    private final Span place;

    public Frame(Rule rule) {
        place = rule.origin().span();
        List<Term> terms = new ArrayList<>(rule.occurrences());
        terms.addAll(rule.head().arguments());
        rule.atoms().forEach(atom -> terms.addAll(atom.arguments()));
        for (Literal literal : rule.body()) {
            if (literal instanceof Assignment assignment) {
                terms.add(assignment.target());
            }
        }
        for (Term term : terms) {
            if (slots.putIfAbsent(term, slots.size() + 1) == null && term instanceof Constant constant) {
                constants.add(constant);
            }
        }
    }

    /** A new array, with the constants filled in. A rule never runs inside itself, so one is enough for each evaluator. */
    public int[] newValues(Coding coding) {
        int[] values = new int[slots.size() + 1];
        Arrays.fill(values, CARRIED_SLOT + 1, values.length, Ids.NONE);
        for (Constant constant : constants) {
            values[slot(constant)] = coding.encode(constant.value());
        }
        return values;
    }

    /** Where the rule was written. */
    Span place() {
        return place;
    }

    public int slot(Term term) {
        return requireNonNull(slots.get(term));
    }

    public int[] slots(Collection<? extends Term> terms) {
        int[] found = new int[terms.size()];
        int next = 0;
        for (Term term : terms) {
            found[next++] = slot(term);
        }
        return found;
    }
}
