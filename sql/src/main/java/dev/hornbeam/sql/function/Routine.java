package dev.hornbeam.sql.function;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import java.time.DateTimeException;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An operator, a function or a cast, for one list of types. Two with the same name and types are the same. */
public record Routine(String name, List<DataType> parameters, DataType result, Set<Trait> traits, Body body)
        implements Signature {
    public enum Trait {
        /** Without this, a null argument gives null. */
        TAKES_NULLS,
        NEVER_FAILS,
        /** It may give another value at each call. */
        VOLATILE,
        /** It gives an Iterator of rows' values. */
        RETURNS_SET
    }

    public interface Body {
        @Nullable
        Object apply(Arguments arguments);
    }

    public static Routine of(String name, List<DataType> parameters, DataType result, Body body, Trait... traits) {
        return new Routine(
                name,
                parameters,
                result,
                traits.length == 0 ? EnumSet.noneOf(Trait.class) : EnumSet.of(traits[0], traits),
                body);
    }

    public boolean is(Trait trait) {
        return traits.contains(trait);
    }

    /** {@code call} stands for the place in the statement. */
    public @Nullable Object call(Temporaries temporaries, Object call, @Nullable Object[] values) {
        long size = 0;
        for (Object value : values) {
            if (value == null && !is(Trait.TAKES_NULLS)) {
                return null;
            }
            size += Datums.effort(value);
        }
        Arguments arguments = new Arguments(values, temporaries, call);
        if (size > 0) {
            arguments.spendOnBytes(size);
        }
        try {
            Object result = body.apply(arguments);
            arguments.finish(result);
            return result;
        } catch (ArithmeticException overflow) {
            throw Failures.overflow(result.toString());
        } catch (DateTimeException impossible) {
            throw Failures.badValue(name + " was given no valid date or time: " + impossible.getMessage());
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Routine routine
                && name.equals(routine.name)
                && parameters.equals(routine.parameters)
                && result.equals(routine.result);
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, parameters, result);
    }
}
