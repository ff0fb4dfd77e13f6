package dev.hornbeam.resolution;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A term. Variables are bound in place, so a term may be cyclic, and two are equal only if they are the same object. */
abstract sealed class Tree permits Tree.Var, Tree.Struct {
    static final String CONS = "[|]";
    static final String NIL = "[]";

    /** What the term stands for now: a structure, or an unbound variable. */
    final Tree value() {
        Tree tree = this;
        while (tree instanceof Var variable && variable.binding != null) {
            tree = variable.binding;
        }
        return tree;
    }

    static final class Var extends Tree {
        final String name;

        /** Variables made later have higher numbers. Those of a stored clause have 0. */
        final long age;

        @Nullable
        Tree binding;

        Var(String name, long age) {
            this.name = name;
            this.age = age;
        }
    }

    /** A constant is a structure with no arguments. The name is as it is printed. */
    static final class Struct extends Tree {
        final String name;
        final List<Tree> arguments;

        Struct(String name, List<Tree> arguments) {
            this.name = name;
            this.arguments = arguments;
        }

        String signature() {
            return name + "/" + arguments.size();
        }
    }
}
