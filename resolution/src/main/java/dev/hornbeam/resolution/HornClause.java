package dev.hornbeam.resolution;

import dev.hornbeam.resolution.Tree.Struct;
import dev.hornbeam.resolution.Tree.Var;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * A definite clause.
 *
 * @param label its number in the program, or its table and row
 */
record HornClause(String label, Struct head, List<Struct> body) {
    /** A copy of the clause with new variables, and which stands for which. */
    record Variant(HornClause clause, Struct head, List<Struct> body, Map<Var, Var> renaming) {}

    /** Standardises the clause apart. Each new variable has its old name and the suffix. */
    Variant rename(String suffix, Bindings bindings) {
        Map<Var, Var> renaming = new LinkedHashMap<>();
        Function<Var, Tree> fresh =
                variable -> renaming.computeIfAbsent(variable, old -> bindings.newVariable(old.name + suffix));
        return new Variant(
                this,
                copy(head, fresh),
                body.stream().map(atom -> copy(atom, fresh)).toList(),
                renaming);
    }

    private static Struct copy(Struct original, Function<Var, Tree> fresh) {
        Struct root = new Struct(original.name, new ArrayList<>(original.arguments));
        for (Deque<Struct> pending = new ArrayDeque<>(List.of(root)); !pending.isEmpty(); ) {
            pending.pop().arguments.replaceAll(argument -> {
                if (argument instanceof Var variable) {
                    return fresh.apply(variable);
                }
                Struct copy = new Struct(((Struct) argument).name, new ArrayList<>(((Struct) argument).arguments));
                pending.push(copy);
                return copy;
            });
        }
        return root;
    }
}
