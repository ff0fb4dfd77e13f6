package dev.hornbeam.engine.proof;

import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A row of a relation, with canonical values. */
record Fact(Predicate predicate, List<Value> values) {
    static Fact of(Atom atom, Map<Variable, Value> binding) {
        return new Fact(
                atom.predicate(),
                pattern(atom, binding).stream()
                        .map(value -> value == null ? Value.NULL : value)
                        .toList());
    }

    /** The atom's values, with a Java null for each variable that has none. */
    static List<@Nullable Value> pattern(Atom atom, Map<Variable, Value> binding) {
        List<@Nullable Value> pattern = new ArrayList<>();
        atom.arguments()
                .forEach(term -> pattern.add(
                        term instanceof Constant constant ? constant.value().canonical() : binding.get(term)));
        return pattern;
    }

    /** The binding extended so that the atom has the pattern's values, or null if it cannot have them. */
    static @Nullable Map<Variable, Value> match(
            Atom atom, List<? extends @Nullable Value> pattern, Map<Variable, Value> binding) {
        Map<Variable, Value> extended = new HashMap<>(binding);
        for (int i = 0; i < pattern.size(); i++) {
            Value value = pattern.get(i);
            if (value != null) {
                Value known = atom.argument(i) instanceof Constant constant
                        ? constant.value().canonical()
                        : extended.putIfAbsent((Variable) atom.argument(i), value);
                if (known != null && !known.equals(value)) {
                    return null;
                }
            }
        }
        return extended;
    }
}
