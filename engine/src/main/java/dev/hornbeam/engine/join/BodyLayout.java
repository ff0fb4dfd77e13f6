package dev.hornbeam.engine.join;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** An ordered body with its slots, keys and matches worked out. It does not depend on the data, so many runs can share it. */
public final class BodyLayout {
    public final Rule rule;
    public final Frame frame;
    final List<Site> sites = new ArrayList<>();

    /** Takes a call's bound arguments into the frame. */
    final Match entry;

    /**
     * @param given the variables that have values beforehand
     * @param outputs the variables that are read from each solution
     */
    public BodyLayout(Rule rule, List<Literal> body, Set<Variable> given, Set<Variable> outputs) {
        this(rule, body, List.of(), given, outputs);
    }

    private BodyLayout(
            Rule rule, List<Literal> body, List<Term> arguments, Set<Variable> given, Set<Variable> outputs) {
        this.rule = rule;
        this.frame = new Frame(rule);
        this.entry = new Match(arguments, Set.of(), given, frame);
        for (Set<Variable> bound = given;
                sites.size() < body.size();
                bound = sites.get(sites.size() - 1).boundAfter()) {
            sites.add(Site.of(body, sites.size(), bound, outputs, frame));
        }
    }

    /** For a rule that is entered with values for the bound arguments of its head. */
    public static BodyLayout called(Rule rule, List<Literal> body, Set<Variable> outputs) {
        Atom head = rule.head();
        Binding binding = ((Adorned) head.predicate()).binding();
        return new BodyLayout(rule, body, binding.boundArguments(head), binding.boundVariables(head), outputs);
    }

    public List<Site> sites() {
        return sites;
    }
}
