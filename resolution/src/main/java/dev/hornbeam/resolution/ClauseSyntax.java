package dev.hornbeam.resolution;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.resolution.Tree.Struct;
import dev.hornbeam.resolution.Tree.Var;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Turns the syntax of one sentence into terms. The parser has bounded its depth. */
final class ClauseSyntax {
    private static final int MAX_ALTERNATIVES = 4096;

    private final Map<String, Var> variables = new LinkedHashMap<>();
    private int anonymous;

    /** The conjunctions that a body is the disjunction of. */
    List<List<Struct>> alternatives(Node body) {
        List<List<Struct>> found = new ArrayList<>();
        if (body.isOperator(";")) {
            body.children().forEach(alternative -> found.addAll(alternatives(alternative)));
        } else if (body.isOperator(",")) {
            found.add(new ArrayList<>());
            for (Node conjunct : body.children()) {
                List<List<Struct>> rights = alternatives(conjunct);
                if ((long) found.size() * rights.size() > MAX_ALTERNATIVES) {
                    throw new LimitException(
                            Code.INPUT_LIMIT,
                            body.span(),
                            "this body has more than the limit of " + MAX_ALTERNATIVES + " alternatives",
                            "move a part of it into a clause of its own");
                }
                List<List<Struct>> lefts = List.copyOf(found);
                found.clear();
                lefts.forEach(left -> rights.forEach(right ->
                        found.add(Stream.concat(left.stream(), right.stream()).toList())));
            }
        } else if (body instanceof Node.Scalar scalar && scalar.value() instanceof Value.Bool truth) {
            found.addAll(truth.truth() ? List.of(List.of()) : List.of());
        } else {
            found.add(List.of(body.isOperator("=") ? new Struct("=", terms(body.children())) : atom(body)));
        }
        return found;
    }

    /** Those read so far, in order of first appearance. */
    Collection<Var> variables() {
        return variables.values();
    }

    Struct atom(Node node) {
        if (node.functor().isEmpty()) {
            throw notHorn(node);
        }
        return (Struct) term(node);
    }

    static Struct constant(Value value) {
        return new Struct(Printer.value(value.canonical()), List.of());
    }

    private List<Tree> terms(List<Node> nodes) {
        return nodes.stream().map(this::term).toList();
    }

    private Tree term(Node node) {
        if (node instanceof Node.Var variable) {
            return variables.computeIfAbsent(
                    variable.name().equals("_") ? "_G" + ++anonymous : variable.name(), name -> new Var(name, 0));
        } else if (node instanceof Node.Scalar scalar) {
            return constant(scalar.value());
        } else if (node instanceof Node.Compound compound) {
            return new Struct(Printer.text(compound.name()), terms(compound.children()));
        } else if (node instanceof Node.Bracketed list) {
            List<Tree> items = terms(list.children());
            Tree rest = list.hasTail() ? items.get(items.size() - 1) : new Struct(Tree.NIL, List.of());
            for (int i = items.size() - (list.hasTail() ? 2 : 1); i >= 0; i--) {
                rest = new Struct(Tree.CONS, List.of(items.get(i), rest));
            }
            return rest;
        }
        throw notHorn(node);
    }

    private static InputException notHorn(Node node) {
        return new InputException(
                Code.NOT_SUPPORTED,
                node.span(),
                "the provers take only Horn clauses: atoms, terms and =",
                "negation, comparisons, arithmetic, parameters and named columns are for hornbeam run");
    }
}
