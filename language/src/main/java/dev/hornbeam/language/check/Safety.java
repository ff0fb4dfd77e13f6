package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.order.Modes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Checks that every variable gets a value, from the body or from the caller. */
final class Safety {

    private final Modes modes;
    private final Findings findings;

    private Safety(Program program, Findings findings) {

        this.modes = new Modes(program, null);
        this.findings = findings;
    }

    static void check(Program program, List<Set<Predicate>> groups, Findings findings) {
        Safety safety = new Safety(program, findings);
        // A group that needs settling and is not declared acyclic has been reported already.
        boolean isStratified = !findings.hasErrors();
        for (Set<Predicate> group : groups) {
            boolean isWhole = isStratified && program.needsSettling(group);
            for (Rule rule : program.rulesOf(group)) {
                if (rule.predicate() instanceof Predicate.Answer || isWhole) {
                    safety.require(rule, Binding.allFree(rule.predicate().arity()));
                } else if (program.coinductive().contains(rule.predicate()) && program.isRecursive(group)) {
                    safety.requireBoundOutside(rule, group);
                } else {
                    safety.require(
                            rule,
                            safety.modes.usable(
                                    rule.predicate(),
                                    Binding.allBound(rule.predicate().arity())));
                }
            }
        }
    }

    private void require(Rule rule, Binding binding) {
        Modes.Unbound fault = modes.fault(rule, binding);
        if (fault == null) {
            return;
        }
        String name = fault.variable().name();
        Span place = fault.rule().origin().of(fault.variable());
        boolean callerCould = fault.rule().head().variables().contains(fault.variable())
                && !(fault.rule().predicate() instanceof Predicate.Answer);
        boolean negated = fault.rule().body().stream()
                .anyMatch(literal ->
                        literal instanceof Negation && literal.variables().contains(fault.variable()));
        String remedy = "add a literal to the body that gives " + name + " its values"
                + (callerCould ? ", or call " + fault.rule().predicate().userName() + " with that argument bound" : "")
                + (negated
                        ? "; inside not, write _ for \"any value\", and give what an if-then-else finds in its test a name of its own"
                        : "");
        Diagnostic diagnostic =
                new Diagnostic(Code.UNBOUND_VARIABLE, place, "nothing binds the variable " + name, remedy);
        boolean fromQuery = callerCould
                && rule.predicate() instanceof Predicate.Answer
                && !fault.rule().origin().equals(rule.origin());
        findings.add(fromQuery ? diagnostic.withNote(rule.origin().span(), "this query leaves it free") : diagnostic);
    }

    private void requireBoundOutside(Rule rule, Set<Predicate> group) {
        List<Literal> outside = new ArrayList<>(rule.body());
        outside.removeIf(literal -> literal instanceof Atom atom && group.contains(atom.predicate()));
        List<Term> everyVariable = List.copyOf(rule.occurrences());
        Rule needingAll = new Rule(new Atom(rule.predicate(), everyVariable), outside, rule.origin());
        Modes.Unbound fault = modes.fault(needingAll, Binding.allFree(everyVariable.size()));
        if (fault != null) {
            findings.add(
                    Code.BAD_COINDUCTION,
                    fault.rule().origin().of(fault.variable()),
                    "in this coinductive rule, " + fault.variable().name()
                            + " is not bound by a literal outside the recursion",
                    "add a literal that says which values " + fault.variable().name() + " ranges over");
        }
    }
}
