package dev.hornbeam.language.logic;

import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Term.Variable;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Which arguments of a call have a value: one letter each, {@code b} for bound and {@code f} for free. */
public record Binding(String pattern) implements Serializable {
    public static Binding allFree(int arity) {
        return new Binding("f".repeat(arity));
    }

    public static Binding allBound(int arity) {
        return new Binding("b".repeat(arity));
    }

    public static Binding of(Atom call, Set<Variable> bound) {
        StringBuilder pattern = new StringBuilder();
        for (Term argument : call.arguments()) {
            pattern.append(argument.isBound(bound) ? 'b' : 'f');
        }
        return new Binding(pattern.toString());
    }

    public boolean isBound(int position) {
        return pattern.charAt(position) == 'b';
    }

    public boolean isAllFree() {
        return pattern.indexOf('b') < 0;
    }

    public boolean isAllBound() {
        return pattern.indexOf('f') < 0;
    }

    public boolean covers(Binding other) {
        return Arrays.stream(other.boundPositions()).allMatch(this::isBound);
    }

    public Binding without(Collection<Integer> positions) {
        char[] letters = pattern.toCharArray();
        positions.forEach(position -> letters[position] = 'f');
        return new Binding(new String(letters));
    }

    public int[] boundPositions() {
        return positions('b');
    }

    public int[] freePositions() {
        return positions('f');
    }

    public List<Term> boundArguments(Atom atom) {
        return arguments(atom, boundPositions());
    }

    public List<Term> freeArguments(Atom atom) {
        return arguments(atom, freePositions());
    }

    /** The variables of a head that a call with this binding gives values to. */
    public Set<Variable> boundVariables(Atom head) {
        Set<Variable> bound = new LinkedHashSet<>();
        for (int position : boundPositions()) {
            head.argument(position).addVariables(bound);
        }
        return bound;
    }

    private static List<Term> arguments(Atom atom, int[] positions) {
        return Arrays.stream(positions).mapToObj(atom::argument).toList();
    }

    private int[] positions(char letter) {
        int[] found = new int[pattern.length()];
        int count = 0;
        for (int position = 0; position < found.length; position++) {
            if (pattern.charAt(position) == letter) {
                found[count++] = position;
            }
        }
        return Arrays.copyOf(found, count);
    }

    @Override
    public String toString() {
        return pattern;
    }
}
