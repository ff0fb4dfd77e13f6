package dev.hornbeam.engine.join;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.List;
import java.util.Set;

/** A compiled rule that is entered with values for the bound arguments of its head. */
public final class CalledRule {
    private final int[] frame;
    private final Match entry;
    private final Step body;

    public CalledRule(BodyCompiler compiler, List<Literal> literals) {
        Atom head = compiler.rule.head();
        Binding binding = ((Adorned) head.predicate()).binding();
        Set<Variable> given = binding.boundVariables(head);
        this.frame = compiler.frame.values();
        this.entry = new Match(binding.boundArguments(head), Set.of(), given, compiler.frame);
        this.body = compiler.compile(literals, given);
    }

    /** Returns whether the head matched the key. */
    public boolean run(int[] key, int carried) {
        if (!entry.apply(key, 0, frame)) {
            return false;
        }
        frame[Frame.CARRIED_SLOT] = carried;
        body.run(frame);
        return true;
    }
}
