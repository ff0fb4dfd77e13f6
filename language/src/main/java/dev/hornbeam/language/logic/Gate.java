package dev.hornbeam.language.logic;

import dev.hornbeam.language.diagnostic.Span;
import java.io.Serializable;
import java.util.List;

/**
 * What stands between the rules of a predicate and its rows. Whenever its group has nothing more to derive, the rows that have been
 * offered since the last time go through the gate, in the order of their values. What comes out is never taken back.
 */
public sealed interface Gate extends Serializable {
    /** The name by which users know the feature. */
    String feature();

    /** Whether each row that comes out is one that its rules derived. */
    default boolean onlyFilters() {
        return !(this instanceof Equivalence || this instanceof Numbering);
    }

    /** A row passes unless one that has passed agrees with it in all columns of some key. */
    record Choice(List<List<Integer>> keys) implements Gate {
        @Override
        public String feature() {
            return "choice-domain";
        }
    }

    /** The last column is 0 in a candidate, and 1 in a veto. A candidate passes unless the same row has been vetoed by then. */
    record Veto() implements Gate {
        @Override
        public String feature() {
            return "recursive subsumption";
        }
    }

    /**
     * Pairs go in, and join two classes. Out comes each member with its class's leader, and again whenever it gets a new one, which is at
     * most a logarithm of the class's size times. A former leader is one that has a leader other than itself.
     */
    record Equivalence() implements Gate {
        @Override
        public String feature() {
            return "eqrel";
        }
    }

    /** All rows pass, and it is an error if they come to so many. */
    record Limit(long rows, Span place) implements Gate {
        @Override
        public String feature() {
            return "limitsize";
        }
    }

    /** The last column is replaced by the number of rows that have passed before. */
    record Numbering() implements Gate {
        @Override
        public String feature() {
            return "autoinc";
        }
    }
}
