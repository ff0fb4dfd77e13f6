package dev.hornbeam.sql.bind;

import dev.hornbeam.sql.algebra.BoundStatement;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.function.Arguments;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.run.Execution;
import dev.hornbeam.sql.system.SystemFunctions;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions whose value comes from the statement's execution or from the database. */
final class SessionFunctions {
    private SessionFunctions() {}

    static Optional<Expr> withoutParentheses(String name, BindingContext binding) {
        if (name.equals("pi")) {
            return binding.typing.find(name, List.of());
        }
        return name.matches("current_.*|local.*|(session_)?user") ? find(name, List.of(), binding) : Optional.empty();
    }

    static Optional<Expr> find(String name, List<Expr> arguments, BindingContext binding) {
        return Optional.ofNullable(
                switch (name) {
                    case "now", "current_timestamp", "transaction_timestamp", "statement_timestamp" ->
                        now(DataType.TIMESTAMPTZ, binding);
                    case "localtimestamp" -> now(DataType.TIMESTAMP, binding);
                    case "current_date" -> now(DataType.DATE, binding);
                    case "current_time", "localtime" -> now(DataType.TIME, binding);

                    case "current_database", "current_catalog" -> Typing.text(Schemas.DATABASE);
                    case "age" ->
                        arguments.size() == 1
                                ? binding.typing.call(name, now(DataType.DATE, binding), arguments.get(0))
                                : null;
                    case "rand", "rand_integer" ->
                        arguments.size() == (name.equals("rand") ? 1 : 2) ? seeded(arguments, binding) : null;
                    case "nextval" ->
                        arguments.size() != 1
                                ? null
                                : onSequence(
                                        name,
                                        arguments,
                                        binding,
                                        (sequence, run, a) ->
                                                run.session.drew(sequence, sequence.next(run.transaction())));
                    case "setval" ->
                        arguments.size() < 2 || arguments.size() > 3
                                ? null
                                : onSequence(name, arguments, binding, (sequence, run, a) -> {
                                    sequence.restart(
                                            run.transaction(),
                                            a.count() < 4 || a.truth(3)
                                                    ? Math.addExact(a.integer(2), sequence.step())
                                                    : a.integer(2));
                                    return a.count() < 4 || a.truth(3)
                                            ? run.session.drew(sequence, a.integer(2))
                                            : a.integer(2);
                                });
                    case "pg_get_serial_sequence" -> arguments.size() != 2 ? null : sequenceOf(arguments, binding);
                    default -> ofSystem(name, arguments, binding);
                });
    }

    private static @Nullable Expr ofSystem(String name, List<Expr> given, BindingContext binding) {
        List<Expr> arguments = Stream.concat(Stream.of(BoundStatement.EXECUTION), given.stream())
                .toList();
        return SystemFunctions.ROUTINES
                .find(name, Exprs.types(arguments))
                .map(routine -> new Expr.Call(routine, binding.typing.arguments(arguments, routine)))
                .orElse(null);
    }

    static Expr now(DataType type, BindingContext binding) {
        return binding.inPrelude(binding.typing.cast(
                Exprs.call(
                        "now",
                        List.of(BoundStatement.EXECUTION),
                        DataType.TIMESTAMP,
                        a -> ((Execution) a.get(0)).now()),
                type));
    }

    /** Each run of the statement draws the same numbers. With a second argument they are integers below that. */
    private static Expr seeded(List<Expr> given, BindingContext binding) {
        Object owner = new Object();
        List<Expr> arguments = Stream.concat(
                        Stream.of(BoundStatement.EXECUTION),
                        given.stream().map(each -> binding.typing.cast(each, DataType.INTEGER)))
                .toList();
        return Exprs.call(
                "rand",
                arguments,
                given.size() == 1 ? DataType.DOUBLE : DataType.INTEGER,
                a -> {
                    Random random = ((Execution) a.get(0))
                            .stateOf(
                                    owner,
                                    () -> new Random(
                                            given.size() == 1
                                                    ? (int) a.integer(1) ^ ((int) a.integer(1) << 16)
                                                    : a.integer(1)));
                    return given.size() == 1
                            ? (Object) random.nextDouble()
                            : (Object) (long) random.nextInt((int) Math.max(1, a.integer(2)));
                },
                Routine.Trait.VOLATILE);
    }

    private interface SequenceBody {
        long apply(Sequence sequence, Execution execution, Arguments arguments);
    }

    private static Expr onSequence(String function, List<Expr> given, BindingContext binding, SequenceBody body) {
        List<Expr> arguments = new ArrayList<>(List.of(BoundStatement.EXECUTION));
        IntStream.range(0, given.size())
                .forEach(i -> arguments.add(binding.typing.cast(
                        given.get(i),
                        List.of(DataType.TEXT, DataType.BIGINT, DataType.BOOLEAN)
                                .get(i))));
        Structure structure = binding.catalog.structure();
        Map<String, Sequence> known = new ConcurrentHashMap<>();
        return Exprs.call(
                function,
                arguments,
                DataType.BIGINT,
                a -> body.apply(
                        known.computeIfAbsent(
                                a.text(1),
                                name -> Sequence.named(binding.catalog.path().toChange(name, structure), structure)),
                        (Execution) a.get(0),
                        a),
                Routine.Trait.VOLATILE);
    }

    private static Expr sequenceOf(List<Expr> tableAndColumn, BindingContext binding) {
        Structure structure = binding.catalog.structure();
        return Exprs.call(
                "pg_get_serial_sequence",
                tableAndColumn.stream()
                        .map(name -> binding.typing.cast(name, DataType.TEXT))
                        .toList(),
                DataType.TEXT,
                a -> {
                    TableDefinition table =
                            binding.catalog.writable(Schemas.partsOf(a.text(0))).definition();
                    return Sequence.of(table.columns().get(table.position(a.text(1))), structure)
                            .map(sequence -> Schemas.qualified(sequence.name(), structure))
                            .orElse(null);
                });
    }
}
