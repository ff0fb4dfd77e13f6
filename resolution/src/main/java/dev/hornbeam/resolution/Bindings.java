package dev.hornbeam.resolution;

import dev.hornbeam.resolution.Tree.Struct;
import dev.hornbeam.resolution.Tree.Var;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Unifies terms, and keeps a trail by which any change to a search's state can be undone. */
final class Bindings {
    /** Only past this many nodes are they remembered, which is what ends a walk round a cycle. */
    private static final int NODES_WITHOUT_MEMORY = 32;

    /** The work of remembering a node, beside that of visiting one. */
    private static final int WORK_TO_REMEMBER = 8;

    final Effort effort;

    private final boolean occursCheck;

    /** Variables that were bound, and actions that undo other changes. */
    private final List<Object> trail = new ArrayList<>();

    private long youngest;

    Bindings(boolean occursCheck, Effort effort) {
        this.occursCheck = occursCheck;
        this.effort = effort;
    }

    Var newVariable(String name) {
        return new Var(name, ++youngest);
    }

    long youngest() {
        return youngest;
    }

    int mark() {
        return trail.size();
    }

    void onUndo(Runnable action) {
        trail.add(action);
    }

    void undoTo(int mark) {
        while (trail.size() > mark) {
            Object change = trail.remove(trail.size() - 1);
            if (change instanceof Var variable) {
                variable.binding = null;
            } else {
                ((Runnable) change).run();
            }
        }
    }

    List<Var> boundSince(int mark) {
        List<Var> bound = new ArrayList<>();
        for (Object change : trail.subList(mark, trail.size())) {
            if (change instanceof Var variable) {
                bound.add(variable);
            }
        }
        return bound;
    }

    /** Whether only variables younger than {@code age} have been bound since the mark, so that a unifier was a matcher. */
    boolean onlyMatched(int mark, long age) {
        return boundSince(mark).stream().allMatch(variable -> variable.age > age);
    }

    /** Of two variables the younger is bound. After a failure the caller must undo. */
    boolean unify(Tree one, Tree other) {
        Deque<Tree> pending = new ArrayDeque<>(List.of(one, other));
        Set<List<Tree>> assumedEqual = new HashSet<>();
        for (int visited = 0; !pending.isEmpty(); visited++) {
            Tree left = pending.pop().value();
            Tree right = pending.pop().value();
            effort.visit(visited < NODES_WITHOUT_MEMORY ? 1 : WORK_TO_REMEMBER);
            if (left == right) {
                continue;
            }
            if (left instanceof Struct a && right instanceof Struct b) {
                if (!a.name.equals(b.name) || a.arguments.size() != b.arguments.size()) {
                    return false;
                }
                boolean isNew = visited < NODES_WITHOUT_MEMORY || assumedEqual.add(List.of(a, b));
                for (int i = a.arguments.size() - 1; isNew && i >= 0; i--) {
                    pending.push(b.arguments.get(i));
                    pending.push(a.arguments.get(i));
                }
            } else {
                boolean bindsLeft = left instanceof Var a && !(right instanceof Var b && b.age > a.age);
                if (!bind((Var) (bindsLeft ? left : right), bindsLeft ? right : left)) {
                    return false;
                }
            }
        }
        return true;
    }

    private boolean bind(Var variable, Tree value) {
        if (occursCheck
                && value instanceof Struct
                && variablesOf(List.of(value)).contains(variable)) {
            return false;
        }
        variable.binding = value;
        trail.add(variable);
        return true;
    }

    /** The unbound variables of some terms. */
    Set<Var> variablesOf(List<? extends Tree> terms) {
        Set<Var> found = new HashSet<>();
        Set<Tree> seen = new HashSet<>();
        Deque<Tree> pending = new ArrayDeque<>(terms);
        for (int visited = 0; !pending.isEmpty(); visited++) {
            effort.visit(visited < NODES_WITHOUT_MEMORY ? 1 : WORK_TO_REMEMBER);
            Tree tree = pending.pop().value();
            if (tree instanceof Var variable) {
                found.add(variable);
            } else if (visited < NODES_WITHOUT_MEMORY || seen.add(tree)) {
                ((Struct) tree).arguments.forEach(pending::push);
            }
        }
        return found;
    }
}
