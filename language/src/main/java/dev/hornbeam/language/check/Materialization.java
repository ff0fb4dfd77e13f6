package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.order.Modes;
import java.util.LinkedHashSet;
import java.util.Set;

/** Checks the {@code :- materialize} directives. */
final class Materialization {
    private Materialization() {}

    /** Returns the predicates that can be kept. A table is kept as it is. */
    static Set<Predicate> check(Declarations declarations, Program program, Findings findings) {
        Modes modes = new Modes(program, null);
        Set<Predicate> kept = new LinkedHashSet<>();
        for (Declarations.Mention mention : declarations.mentions()) {
            if (!mention.keyword().equals("materialize") || !program.defines(mention.predicate())) {
                continue;
            }
            Modes.Unbound fault = modes.fault(
                    mention.predicate(), Binding.allFree(mention.predicate().arity()));
            if (fault == null) {
                kept.add(mention.predicate());
            } else {
                findings.add(
                        Code.NOT_KEPT,
                        mention.span(),
                        mention.predicate().name() + " cannot be kept, because only a caller binds "
                                + fault.variable().name(),
                        "bind it in the body, or keep a predicate that calls this one");
            }
        }
        return kept;
    }
}
