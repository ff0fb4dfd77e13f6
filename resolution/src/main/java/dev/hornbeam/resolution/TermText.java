package dev.hornbeam.resolution;

import dev.hornbeam.resolution.Tree.Struct;
import dev.hornbeam.resolution.Tree.Var;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Writes terms as they are read. A cyclic term gets a name, and its shortest equation. */
final class TermText {
    private static final int LONGEST_IN_A_TRACE = 2000;

    private final Cycles cycles;
    private final Effort effort;
    private final int longest;
    private final boolean renumbers;
    private final Map<Tree, String> names = new HashMap<>();
    private final List<Tree> unnamedEntries = new ArrayList<>();
    private int numbered;

    private TermText(List<? extends Tree> roots, boolean renumbers, int longest, Effort effort) {
        this.cycles = new Cycles(roots, effort);
        this.renumbers = renumbers;
        this.longest = longest;
        this.effort = effort;
    }

    /** Atoms with their variables under their own names, cut short if they are very long. */
    static String ofAtoms(List<? extends Tree> atoms, Effort effort) {
        TermText text = new TermText(atoms, false, LONGEST_IN_A_TRACE, effort);
        return text.withEquations(text.joined(atoms), " where ");
    }

    /** A text that is the same for two lists of terms just if they are variants. */
    static String variantKey(List<? extends Tree> terms, Effort effort) {
        TermText text = new TermText(terms, true, Integer.MAX_VALUE, effort);
        return text.withEquations(text.joined(terms), " where ");
    }

    /** The substitution, with its variables under their own names. */
    static String ofUnifier(List<Var> bound, Effort effort) {
        return "{" + new TermText(bound, false, LONGEST_IN_A_TRACE, effort).equations(bound, "/", List.of()) + "}";
    }

    /** {@code X = term} for each variable that has a value, and then the goals that remain, with other variables numbered. */
    static String ofAnswer(List<Var> variables, List<Struct> remaining, Effort effort) {
        String equations = new TermText(
                        Stream.concat(variables.stream(), remaining.stream()).toList(), true, Integer.MAX_VALUE, effort)
                .equations(variables, " = ", remaining);
        return equations.isEmpty() || equations.startsWith("  %") ? "true" + equations : equations;
    }

    private String equations(List<Var> variables, String sign, List<Struct> remaining) {
        for (Var variable : variables) {
            Tree node = cycles.node(variable);
            if (cycles.entries.contains(node) || (renumbers && node instanceof Var)) {
                names.putIfAbsent(node, variable.name);
            }
        }
        StringJoiner equations = new StringJoiner(", ");
        for (Var variable : variables) {
            Tree node = cycles.node(variable);
            boolean ownName = variable.name.equals(names.get(node));
            if (!ownName || node instanceof Struct) {
                equations.add(variable.name + sign + write(node, ownName));
            }
        }
        String rest = remaining.isEmpty() ? "" : joined(remaining);
        return withEquations(equations.toString(), ", ")
                + (rest.isEmpty() ? "" : "  % so far; it goes on with " + rest);
    }

    private String joined(List<? extends Tree> terms) {
        StringJoiner text = new StringJoiner(", ");
        for (Tree term : terms) {
            if (text.length() > longest) {
                return text.add("…").toString();
            }
            text.add(write(term, false));
        }
        return text.toString();
    }

    private String withEquations(String text, String separator) {
        StringJoiner equations = new StringJoiner(", ", separator, "").setEmptyValue("");
        for (int i = 0; i < unnamedEntries.size(); i++) {
            equations.add(names.get(unnamedEntries.get(i)) + " = " + write(unnamedEntries.get(i), true));
        }
        return text + equations;
    }

    /** With {@code unfolded}, the root is written out even if it has a name. */
    private String write(Tree root, boolean unfolded) {
        StringBuilder out = new StringBuilder();
        Deque<Object> pending = new ArrayDeque<>(List.of(root));
        for (boolean atRoot = true; !pending.isEmpty(); atRoot = false) {
            effort.visit(4);
            Object next = pending.pop();
            if (out.length() > longest) {
                return out + "…";
            } else if (!(next instanceof Tree tree)) {
                out.append(next);
            } else if (cycles.node(tree) instanceof Struct struct
                    && ((atRoot && unfolded) || !cycles.entries.contains(struct))) {
                List<Object> parts = parts(struct);
                Collections.reverse(parts);
                parts.forEach(pending::push);
            } else {
                out.append(nameOf(cycles.node(tree)));
            }
        }
        return out.toString();
    }

    private String nameOf(Tree node) {
        return names.computeIfAbsent(node, unused -> {
            if (node instanceof Var variable) {
                return renumbers ? "_" + ++numbered : variable.name;
            }
            unnamedEntries.add(node);
            return "_S" + unnamedEntries.size();
        });
    }

    /** The texts and terms that a structure is written as. */
    private List<Object> parts(Struct struct) {
        List<Object> parts = new ArrayList<>();
        if (struct.name.equals(Tree.CONS)) {
            Tree rest = struct;
            for (;
                    rest instanceof Struct cell
                            && cell.name.equals(Tree.CONS)
                            && (parts.isEmpty() || !cycles.entries.contains(cell));
                    rest = cycles.node(cell.arguments.get(1))) {
                parts.addAll(List.of(parts.isEmpty() ? "[" : ", ", cell.arguments.get(0)));
            }
            parts.addAll(
                    rest instanceof Struct end && end.name.equals(Tree.NIL) ? List.of("]") : List.of("|", rest, "]"));
        } else if (struct.name.equals("=")) {
            parts.addAll(List.of(struct.arguments.get(0), " = ", struct.arguments.get(1)));
        } else {
            parts.add(struct.name);
            struct.arguments.forEach(argument -> parts.addAll(List.of(parts.size() == 1 ? "(" : ", ", argument)));
            parts.add(struct.arguments.isEmpty() ? "" : ")");
        }
        return parts;
    }
}
