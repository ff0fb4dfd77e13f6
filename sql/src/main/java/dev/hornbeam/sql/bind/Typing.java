package dev.hornbeam.sql.bind;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Dates;
import dev.hornbeam.language.function.Decimals;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.function.Signature;
import dev.hornbeam.sql.function.Temporaries;
import dev.hornbeam.sql.system.SystemFunctions;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.type.Casts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Builds calls and casts by PostgreSQL's rules for types. */
record Typing(BindingContext binding) {
    Expr call(String name, Expr... arguments) {
        return call(name, List.of(arguments));
    }

    Expr call(String name, List<Expr> arguments) {
        return find(name, arguments).orElseThrow(() -> noSuchRoutine(name, arguments));
    }

    Optional<Expr> find(String name, List<Expr> arguments) {
        return exact(name, arguments)
                .or(() -> exact(name, arguments.stream().map(binding::asInteger).toList()));
    }

    private Optional<Expr> exact(String name, List<Expr> arguments) {
        return binding.library
                .routines
                .find(name, Exprs.types(arguments))
                .map(routine -> fold(new Expr.Call(routine, arguments(arguments, routine))));
    }

    List<Expr> arguments(List<Expr> given, Signature signature) {
        return IntStream.range(0, given.size())
                .mapToObj(i -> cast(given.get(i), signature.parameters().get(i)))
                .toList();
    }

    InputException noSuchRoutine(String name, List<Expr> arguments) {
        Set<String> known = new TreeSet<>(binding.library.routines.names());
        known.addAll(binding.library.aggregates.names());
        known.addAll(SystemFunctions.ROUTINES.names());
        InputException failure = known.contains(name)
                ? new InputException(
                        Code.TYPE_MISMATCH,
                        name + " cannot be applied to "
                                + arguments.stream()
                                        .map(argument -> argument.type().toString())
                                        .collect(joining(", ", "(", ")")),
                        "cast the arguments to types that it takes")
                : BindingContext.invalid(
                        "there is no function or operator called " + name,
                        Spelling.suggest(name, known, "docs/sql.md lists those there are"));
        return failure.inState("42883");
    }

    /**
     * Works out a call on constants now. If that fails, it is left to fail where it is reached. So it is if it takes long or makes much,
     * since no budget pays for binding, and a plan is kept.
     */
    private static Expr fold(Expr.Call call) {
        if (call.routine().is(Routine.Trait.VOLATILE)
                || call.routine().is(Routine.Trait.RETURNS_SET)
                || !call.arguments().stream().allMatch(Expr.Constant.class::isInstance)) {
            return call;
        }
        Object[] values = call.arguments().stream()
                .map(argument -> ((Expr.Constant) argument).value())
                .toArray();
        try {
            return new Expr.Constant(
                    call.routine().call(new Temporaries(new FoldingAllowance(values)), call, values), call.type());
        } catch (HornbeamException undefined) {
            return call;
        }
    }

    Expr cast(Expr value, DataType type) {
        DataType from = value.type();
        binding.noteUse(value, type);
        if (from.equals(type)) {
            return value;
        }
        UnaryOperator<Object> convert = binding.catalog
                .castToName(from, type)
                .or(() -> Casts.find(from, type, binding.library.dialect))
                .orElseThrow(() -> new InputException(
                                Code.TYPE_MISMATCH,
                                "a value of type " + from + " cannot be cast to " + type,
                                "cast it to text first, or use another type")
                        .inState("42846"));
        if (value instanceof Expr.Constant constant && from.is(DataType.Kind.UNKNOWN)) {
            return new Expr.Constant(constant.value() == null ? null : convert.apply(constant.value()), type);
        } else if (convert.equals(Casts.SAME) && value instanceof Expr.Variable variable) {
            return variable.as(type);
        }
        boolean safe = convert.equals(Casts.SAME) || (from.isInteger() && type.equals(DataType.NUMERIC));
        Expr cast = fold((Expr.Call) Exprs.call(
                convert.equals(Casts.SAME) ? "same" : "cast",
                List.of(value),
                type,
                a -> {
                    if (a.get(0) instanceof String text) {
                        a.charge(Datums.bytesToParse(text, type));
                    }
                    return convert.apply(a.get(0));
                },
                safe ? new Routine.Trait[] {Routine.Trait.NEVER_FAILS} : new Routine.Trait[0]));
        return value instanceof Expr.Variable && binding.isFixed(value) && (safe || from.is(DataType.Kind.UNKNOWN))
                ? binding.inPrelude(cast)
                : cast;
    }

    /** The type of the results of a CASE or the branches of a UNION. It stays unknown if all are. */
    DataType common(List<DataType> types) {
        DataType common = types.get(0);
        for (DataType type : types) {
            DataType known = common;
            // Where PostgreSQL has no such type, a text takes in a value of another kind.
            common = Casts.common(known, type)
                    .or(() -> Optional.of(DataType.TEXT)
                            .filter(text -> !binding.isPostgresql()
                                    && (known.is(text.kind()) || type.is(text.kind()))
                                    && known.parts().isEmpty()
                                    && type.parts().isEmpty()))
                    .orElseThrow(() -> new InputException(
                                    Code.TYPE_MISMATCH,
                                    "the types " + known + " and " + type + " do not go together here",
                                    "cast them to one type")
                            .inState("42804"));
        }
        return common;
    }

    List<Expr> unify(List<Expr> values) {
        List<Expr> typed = values.stream()
                .filter(value -> !(value instanceof Expr.Constant constant
                        && constant.value() == null
                        && constant.type().is(DataType.Kind.UNKNOWN)))
                .toList();
        DataType common =
                holding(common(Exprs.types(typed.isEmpty() ? values : typed)).known(), values);
        return values.stream().map(value -> cast(value, common)).toList();
    }

    /** In Hornbeam's dialect a literal that is no value of the common type, as in coalesce(pay, 'n/a'), makes that text. */
    DataType holding(DataType common, List<Expr> values) {
        try {
            values.stream()
                    .filter(value -> !binding.isPostgresql()
                            && (common.isNumber() || common.hasDate())
                            && value instanceof Expr.Constant
                            && value.type().is(DataType.Kind.UNKNOWN))
                    .forEach(literal -> cast(literal, common));
            return common;
        } catch (InputException notOfThatType) {
            return DataType.TEXT;
        }
    }

    Expr truth(Expr value) {
        if (!Casts.isImplicit(value.type(), DataType.BOOLEAN)) {
            throw new InputException(
                            Code.TYPE_MISMATCH,
                            "a condition must be boolean, but this is " + value.type(),
                            "compare it with something")
                    .inState("42804");
        }
        return cast(value, DataType.BOOLEAN);
    }

    static DataType named(Form.TypeName written) {
        DataType plain =
                DataType.named(written.name()).orElseThrow(() -> Failures.unsupported("the type " + written.name()));
        List<Integer> sizes = written.sizes();
        DataType type = plain;
        if (written.name().equals("float") && !sizes.isEmpty() && sizes.get(0) <= 24) {
            type = DataType.REAL;
        } else if (!sizes.isEmpty() && (plain.is(DataType.Kind.TEXT) || plain.is(DataType.Kind.NUMERIC))) {
            if (sizes.get(0) == 0 || (plain.isNumber() && Collections.max(sizes) > Decimals.MAX_DIGITS)) {
                throw Failures.badValue("this size of " + written.name() + " is out of range");
            }
            type = new DataType(plain.kind(), sizes.get(0), sizes.size() > 1 ? sizes.get(1) : 0, List.of());
        }
        return written.array() ? type.array() : type;
    }

    Expr cast(Expr value, Form.TypeName written) {
        boolean fixedWidth = written.name().matches("char(acter)?") && !written.array();
        int size = written.sizes().isEmpty()
                ? (fixedWidth ? 1 : -1)
                : written.sizes().get(0);
        DataType type = named(written);
        Expr cast = cast(type.isTimestamp() ? todayIfTime(value) : value, type);
        if (fixedWidth) {
            Expr padded = call("rpad", cast, integer(size));
            return binding.isPostgresql() ? call("rtrim", padded) : padded;
        } else if (size >= 0 && size < 6 && type.isTimestamp()) {
            return Exprs.call("round to " + size, List.of(cast), type, a -> Dates.round(a.timestamp(0), size));
        } else if (size >= 0 && size < 6 && (type.is(DataType.Kind.TIME) || type.is(DataType.Kind.INTERVAL))) {
            throw Failures.unsupported("a precision of " + type);
        }
        return cast;
    }

    /** By the standard, which PostgreSQL does not follow here, a time that is cast to a timestamp falls on the current date. */
    private Expr todayIfTime(Expr value) {
        return !binding.isPostgresql() && value.type().is(DataType.Kind.TIME)
                ? call("+", SessionFunctions.now(DataType.DATE, binding), value)
                : value;
    }

    static Expr integer(long number) {
        return new Expr.Constant(number, number == (int) number ? DataType.INTEGER : DataType.BIGINT);
    }

    static Expr text(String text) {
        return new Expr.Constant(text, DataType.TEXT);
    }
}
