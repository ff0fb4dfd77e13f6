package dev.hornbeam.language.logic;

import java.io.Serializable;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The identity of a relation: one that the user named, or one that a pass made from others.
 *
 * <p>The commonest records of this package spell out {@code equals} and {@code hashCode}. The generated ones go through method
 * handles, which are slow until they have been compiled, and planning is over by then.
 */
public sealed interface Predicate extends Serializable {
    int arity();

    /** A readable name. {@link Printer} makes it unique. */
    String spelling();

    /** The name of the user's relation that this one was made from. */
    String userName();

    /** Whether it is a helper of that role, with or without an adornment. */
    default boolean hasRole(Role role) {
        return this instanceof Adorned adorned
                ? adorned.of().hasRole(role)
                : this instanceof Helper helper && helper.role() == role;
    }

    /** Whether it is read as a whole relation, and not called with some arguments bound. */
    default boolean isWhole() {
        return !(this instanceof Adorned adorned) || adorned.binding().isAllFree();
    }

    default @Nullable Gate gate() {
        return this instanceof Adorned adorned ? adorned.of().gate() : null;
    }

    record Named(String name, int arity) implements Predicate {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Named that && arity == that.arity && name.equals(that.name);
        }

        @Override
        public int hashCode() {
            return 31 * name.hashCode() + arity;
        }

        @Override
        public String spelling() {
            return name;
        }

        @Override
        public String userName() {
            return name;
        }
    }

    /**
     * The rows of a relation, from its table and its facts, without what its rules add.
     *
     * @param isNumbered whether its last argument is a number that tells the table's rows apart, so that equal rows each count
     */
    record Stored(String name, int arity, boolean isNumbered) implements Predicate {
        public Stored(String name, int arity) {
            this(name, arity, false);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Stored that && arity == that.arity && name.equals(that.name);
        }

        @Override
        public int hashCode() {
            return 31 * name.hashCode() - arity;
        }

        @Override
        public String spelling() {
            return name;
        }

        @Override
        public String userName() {
            return name;
        }
    }

    /** The answers of a source's query number {@code index}. */
    record Answer(int index, int arity) implements Predicate {
        @Override
        public String spelling() {
            return "answer";
        }

        @Override
        public String userName() {
            return "the query";
        }
    }

    /** A predicate that a pass made in order to compute another. */
    sealed interface Generated extends Predicate {
        Predicate of();

        @Override
        default String userName() {
            return of().userName();
        }
    }

    /** What a {@link Helper} holds. */
    enum Role {
        /** The solutions of a negated body. */
        NEGATED,
        /** The distinct bindings that an aggregate ranges over. */
        BINDINGS,
        /** The same in an acyclic group. */
        CONTRIBUTIONS,
        /** The best key of each group, for a min_by or max_by. */
        BEST_KEY,
        /** The bindings that have that key. */
        WINNERS,
        /** A copy for callers that pass decimals, in the positions that its index has as bits. */
        DECIMALS,
        /** The keys of the facts that an acyclic group might have. */
        POSSIBLE,
        /** The ways in which one rule of an acyclic group might apply. */
        INSTANCES,
        /** The result of one aggregate rule among several. */
        TOTAL,
        /** Rows derived from a min or max that may yet improve. */
        DRAFT,
        /** One step of a closure. */
        STEP,
        /** The bound arguments that have been asked for: the magic set. */
        WANTED,
        /** The goals of a chain of last calls, each with the call that owns it. */
        GOAL,
        /** The bindings of a body up to a recursive call: a supplementary magic set. */
        PREFIX,
        /** The rows that one rule starts a split recursion with. */
        SEED,
        /** The keys of a split that are being worked on. */
        KEYS
    }

    record Helper(Predicate of, Role role, int index, int arity) implements Generated {
        @Override
        public String spelling() {
            return role == Role.DECIMALS
                    ? of.spelling()
                    : of.spelling() + "_" + role.name().toLowerCase(Locale.ROOT);
        }
    }

    /** The rows of {@code of}. Its rules only offer rows, so it is computed whole and as it is written. */
    record Gated(Predicate of, Gate gate) implements Generated {
        @Override
        public int arity() {
            return of.arity();
        }

        @Override
        public String spelling() {
            return of.spelling() + "_gate";
        }
    }

    /** From a solution of {@code corner}, the rules lead on to a solution of {@code of}. */
    record Continuation(Predicate of, Predicate corner, int arity) implements Generated {
        @Override
        public String spelling() {
            return of.spelling() + (of.equals(corner) ? "_rest" : "_after_" + corner.spelling());
        }
    }

    /** The same relation as {@code of}, with its bodies ordered for calls with {@code binding}. */
    record Adorned(Predicate of, Binding binding) implements Generated {
        /** For calls with nothing bound. */
        public static Adorned whole(Predicate of) {
            return new Adorned(of, Binding.allFree(of.arity()));
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Adorned that
                    && of.equals(that.of)
                    && binding.pattern().equals(that.binding.pattern());
        }

        @Override
        public int hashCode() {
            return 31 * of.hashCode() + binding.pattern().hashCode();
        }

        @Override
        public int arity() {
            return of.arity();
        }

        @Override
        public String spelling() {
            return of.spelling() + (arity() == 0 ? "" : "_" + binding);
        }
    }
}
