package dev.hornbeam.sql.algebra;

import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A typed scalar expression. */
public sealed interface Expr {

    DataType type();

    default List<Expr> arguments() {
        return List.of();
    }

    record Constant(@Nullable Object value, DataType type) implements Expr {}

    /** One slot of the frame. A statement numbers all its columns apart, so a slot means the same wherever it is read. */
    record Variable(int slot, DataType type, String name) implements Expr {
        /** The same slot, seen as a type that holds its values alike. */
        public Variable as(DataType other) {
            return new Variable(slot, other, name);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Variable variable && slot == variable.slot;
        }

        @Override
        public int hashCode() {
            return slot;
        }
    }

    record Call(Routine routine, List<Expr> arguments) implements Expr {
        @Override
        public DataType type() {
            return routine.result();
        }
    }

    /** What does not simply evaluate all its arguments. */
    record Control(Control.Kind kind, List<Expr> arguments, DataType type) implements Expr {
        public enum Kind {
            AND,
            OR,
            /** Tests and results in turn, and last the result if no test holds. */
            CASE,
            COALESCE,
            /** A variable, its value, and the expression that reads it. */
            LET
        }
    }

    /** {@code value} is evaluated on the rows. */
    record Subquery(Subquery.Kind kind, Rel rows, Expr value, DataType type) implements Expr {
        public enum Kind {
            EXISTS,
            SCALAR,
            ARRAY,
            /** The OR of the values. */
            ANY,
            /** The values are rows, which make a {@link KeySet}. */
            KEYS
        }
    }
}
