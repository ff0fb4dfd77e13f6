package dev.hornbeam.sql.system;

import static dev.hornbeam.sql.function.Routine.Trait.RETURNS_SET;
import static dev.hornbeam.sql.function.Routine.Trait.TAKES_NULLS;
import static dev.hornbeam.sql.function.Routine.Trait.VOLATILE;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.catalog.QuotedNames;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.SearchPath;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.function.Arguments;
import dev.hornbeam.sql.function.JsonRoutines;
import dev.hornbeam.sql.function.Library;
import dev.hornbeam.sql.function.Overloads;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.run.Execution;
import dev.hornbeam.sql.session.Setting;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.JsonTexts;
import dev.hornbeam.sql.type.ObjectRef;
import dev.hornbeam.sql.type.PgType;
import dev.hornbeam.sql.type.TextForms;
import dev.hornbeam.storage.store.TemporaryNames;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions that tools call on the catalog and the session. The first argument of each is the statement's execution. */
public final class SystemFunctions {
    public static final Overloads<Routine> ROUTINES = new SystemFunctions().library.routines;

    private static final long NANOS_BETWEEN_CHECKS = 20_000_000;

    private final Library library = Library.blank();

    /** The arguments count from 1. */
    private interface Body {
        @Nullable
        Object apply(Execution execution, Arguments arguments);
    }

    private SystemFunctions() {
        addSession();
        addLocks();
        addNames();
        addDefinitions();
        addPrivileges();
        addBuilders();
    }

    private void define(String names, String signature, Body body, Routine.Trait... traits) {
        library.define(names, "internal " + signature, a -> body.apply((Execution) a.get(0), a), traits);
    }

    private void constant(String names, String signature, @Nullable Object value) {
        define(names, signature, (run, a) -> value);
    }

    private static PgCatalog catalog(Execution run) {
        return run.stateOf(PgCatalog.class, () -> PgCatalog.of(run.rules));
    }

    private void addSession() {
        constant("version", "-> text", "PostgreSQL " + Setting.VERSION);
        constant("pg_is_in_recovery", "-> bool", false);
        constant("pg_encoding_to_char", "int4 -> name", "UTF8");
        define("pg_client_encoding", "-> name", (run, a) -> run.session.variables.get("client_encoding"));
        define("current_user, session_user, current_role, user", "-> name", (run, a) -> run.session.user);
        define("pg_get_userbyid", "oid -> name", (run, a) -> run.session.user);
        define("pg_backend_pid", "-> int4", (run, a) -> (long) run.session.id);
        define(
                "current_schema",
                "-> name",
                (run, a) -> run.session.searchPath().existing(run.rules.structure()).stream()
                        .map(schema -> QuotedNames.ofSchema(schema, run.rules.structure()))
                        .findFirst()
                        .orElse(null));
        define(
                "current_schemas",
                "bool -> name[]",
                (run, a) -> Stream.concat(
                                a.truth(1)
                                        ? Stream.of(run.session.searchPath().temporary(), SystemTable.SCHEMA)
                                        : Stream.empty(),
                                run.session.searchPath().existing(run.rules.structure()).stream())
                        .filter(schema -> !schema.isEmpty())
                        .map(schema -> QuotedNames.ofSchema(schema, run.rules.structure()))
                        .toList());
        define(
                "pg_my_temp_schema",
                "-> oid",
                (run, a) -> catalog(run)
                        .find(run.session.searchPath().temporary(), DataType.Kind.REGNAMESPACE, SearchPath.DEFAULT)
                        .map(ObjectRef::oid)
                        .orElse(0L));
        define("pg_is_other_temp_schema", "oid -> bool", (run, a) -> {
            String schema = catalog(run)
                    .refer(a.get(1), DataType.Kind.REGNAMESPACE, SearchPath.DEFAULT)
                    .name();
            return schema.startsWith(TemporaryNames.ALL_SCHEMAS)
                    && !schema.equals(run.session.searchPath().temporary());
        });
        define(
                "current_setting",
                "text bool? -> text",
                (run, a) -> a.count() > 2 && a.truth(2)
                        ? run.session.variables.find(a.text(1)).orElse(null)
                        : run.session.variables.get(a.text(1)),
                VOLATILE);
        define(
                "set_config",
                "text text bool -> text",
                (run, a) -> {
                    if (Texts.lower(a.text(1)).startsWith("transaction_")) {
                        throw Failures.unsupported("set_config of a transaction's mode");
                    }
                    run.session.variables.set(a.text(1), a.text(2), a.truth(3));
                    return run.session.variables.get(a.text(1));
                },
                VOLATILE);
        define(
                "currval",
                "text -> int8",
                (run, a) -> run.session.lastDrawn(Sequence.named(
                        run.session.searchPath().toChange(a.text(1), run.rules.structure()), run.rules.structure())),
                VOLATILE);
        define("lastval", "-> int8", (run, a) -> run.session.lastDrawn(null), VOLATILE);
        define(
                "clock_timestamp",
                "-> timestamptz",
                (run, a) -> {
                    run.budget.noteClockRead();
                    return LocalDateTime.now(ZoneOffset.UTC).truncatedTo(ChronoUnit.MICROS);
                },
                VOLATILE);
        define(
                "pg_sleep",
                "float8 -> text",
                (run, a) -> {
                    for (long start = System.nanoTime(), left = (long) (a.real(1) * 1e9), all = left;
                            left > 0;
                            left = all - (System.nanoTime() - start)) {
                        LockSupport.parkNanos(Math.min(left, NANOS_BETWEEN_CHECKS));
                        run.budget.check();
                    }
                    return "";
                },
                VOLATILE);
    }

    private void addLocks() {
        for (String key : List.of("int8", "int4 int4")) {
            for (boolean forTransaction : new boolean[] {false, true}) {
                String lock = forTransaction ? "advisory_xact_lock" : "advisory_lock";
                define(
                        "pg_try_" + lock,
                        key + " -> bool",
                        (run, a) -> run.session.locks().tryLock(keyOf(a), run.session.id, forTransaction),
                        VOLATILE);
                define(
                        "pg_" + lock,
                        key + " -> text",
                        (run, a) -> {
                            run.session.locks().lock(keyOf(a), run.session.id, forTransaction, run.budget);
                            return "";
                        },
                        VOLATILE);
            }
            define(
                    "pg_advisory_unlock",
                    key + " -> bool",
                    (run, a) -> run.session.holdsLocks() && run.session.locks().unlock(keyOf(a), run.session.id),
                    VOLATILE);
        }
        define(
                "pg_advisory_unlock_all",
                "-> text",
                (run, a) -> {
                    if (run.session.holdsLocks()) {
                        run.session.locks().unlockAll(run.session.id);
                    }
                    return "";
                },
                VOLATILE);
    }

    private static Object keyOf(Arguments a) {
        return new ArrayList<>(a.all().subList(1, a.count()));
    }

    private void addNames() {
        for (DataType.Kind kind : List.of(
                DataType.Kind.REGCLASS, DataType.Kind.REGTYPE, DataType.Kind.REGNAMESPACE, DataType.Kind.REGPROC)) {
            String type = kind.name().toLowerCase(Locale.ROOT);
            define(
                    "to_" + type,
                    "text -> " + type,
                    (run, a) -> catalog(run)
                            .find(a.text(1), kind, run.session.searchPath())
                            .orElse(null));
        }
        define("quote_ident", "text -> text", (run, a) -> Schemas.quoteIfNeeded(a.text(1)));
        define(
                "format_type",
                "oid int4 -> text",
                (run, a) -> a.orNull(1) == null
                        ? null
                        : PgType.format(a.integer(1), a.orNull(2) == null ? -1 : (int) a.integer(2))
                                .orElse(a.integer(1) == 0 ? "-" : "???"),
                TAKES_NULLS);
        define(
                "pg_table_is_visible",
                "oid -> bool",
                (run, a) -> catalog(run)
                        .member(a.integer(1))
                        .map(member -> catalog(run).isVisible(member, run.session.searchPath()))
                        .orElse(null));
        constant("pg_type_is_visible, pg_function_is_visible, pg_collation_is_visible", "oid -> bool", true);
    }

    private void addDefinitions() {
        Body definition = (run, a) -> catalog(run)
                .definitions
                .getOrDefault(a.get(1) instanceof ObjectRef named ? named.oid() : a.integer(1), path -> null)
                .apply(run.session.searchPath());
        define("pg_get_constraintdef, pg_get_viewdef", "oid bool? -> text", definition);
        define(
                "pg_get_viewdef",
                "text bool? -> text",
                (run, a) -> definition.apply(run, new Arguments(new Object[] {
                    run, catalog(run).refer(a.text(1), DataType.Kind.REGCLASS, run.session.searchPath())
                })));
        define(
                "pg_get_indexdef",
                "oid int4? bool? -> text",
                (run, a) -> a.count() == 2 || a.integer(2) == 0
                        ? definition.apply(run, a)
                        : catalog(run).indexItems.getOrDefault(a.integer(1), List.of()).stream()
                                .skip(Math.max(0, a.integer(2) - 1))
                                .findFirst()
                                .orElse(""));
        define("pg_get_expr", "text oid bool? -> text", (run, a) -> a.text(1));
        define("obj_description", "oid text? -> text", (run, a) -> comment(run, a.integer(1), 0));
        define("col_description", "oid int4 -> text", (run, a) -> comment(run, a.integer(1), a.integer(2)));
        // PostgreSQL gives null for an object that is not of the kind, and Hornbeam has none of these kinds.
        constant("shobj_description", "oid text -> text", null);
        constant(
                "pg_get_triggerdef, pg_get_ruledef, pg_get_partkeydef, pg_get_statisticsobjdef_columns, pg_get_function_result, pg_get_function_arguments, pg_get_function_identity_arguments, pg_get_functiondef, pg_tablespace_location",
                "oid bool? -> text",
                null);
        constant("pg_relation_is_publishable", "regclass -> bool", false);
        define("pg_partition_ancestors", "regclass -> regclass", (run, a) -> Collections.emptyIterator(), RETURNS_SET);
        // Tables share their file, and no one's part of it is known.
        constant("pg_relation_size, pg_table_size, pg_total_relation_size, pg_indexes_size", "regclass -> int8", null);
        constant("pg_database_size", "name -> int8", null);
        define("pg_size_pretty", "int8 -> text", (run, a) -> prettySize(a.integer(1)));
    }

    private static String prettySize(long bytes) {
        List<String> units = List.of("bytes", "kB", "MB", "GB", "TB", "PB");
        int unit = 0;
        double amount = (double) bytes;
        for (; unit + 1 < units.size() && Math.abs(Math.round(amount)) >= 10 * 1024; unit++) {
            amount /= 1024;
        }
        return Math.round(amount) + " " + units.get(unit);
    }

    private static @Nullable Object comment(Execution run, long relation, long column) {
        return catalog(run).rows("pg_description", run.session).stream()
                .filter(row -> Objects.equals(row.get("objoid"), relation)
                        && Objects.equals(row.get("objsubid"), (int) column))
                .map(row -> row.get("description"))
                .findFirst()
                .orElse(null);
    }

    /** There are no grants: a token may read all, or write all. The privilege is the last argument. */
    private void addPrivileges() {
        for (String arguments : List.of("text text", "text text text", "text text text text")) {
            define(
                    "has_table_privilege, has_schema_privilege, has_database_privilege, has_sequence_privilege, has_column_privilege, has_any_column_privilege, has_function_privilege, pg_has_role",
                    arguments + " -> bool",
                    (run, a) -> run.session.mayWrite
                            || a.text(a.count() - 1).matches("(?i).*(select|usage|connect|execute|member).*"));
        }
    }

    private void addBuilders() {
        library.generic(
                "information_schema._pg_expandarray",
                2,
                given -> !given.get(1).is(DataType.Kind.ARRAY)
                        ? null
                        : Routine.of(
                                "_pg_expandarray",
                                given,
                                DataType.rowOf(List.of(given.get(1).element(), DataType.INTEGER))
                                        .as(DataType.Alias.ELEMENT),
                                a -> IntStream.range(0, a.list(1).size())
                                        .mapToObj(i -> Arrays.asList(a.list(1).get(i), i + 1L))
                                        .iterator(),
                                RETURNS_SET));
        library.routines.add(
                "json_build_object",
                given -> given.size() % 2 == 0
                        ? null
                        : Routine.of(
                                "json_build_object",
                                given,
                                DataType.JSON,
                                JsonRoutines.guarded(a -> IntStream.range(0, a.count() / 2)
                                        .mapToObj(i -> {
                                            if (a.orNull(2 * i + 1) == null) {
                                                throw Failures.badValue("a key of a JSON object cannot be null");
                                            }
                                            return JsonTexts.of(
                                                            TextForms.print(a.get(2 * i + 1), given.get(2 * i + 1)),
                                                            DataType.TEXT)
                                                    + " : " + JsonTexts.of(a.orNull(2 * i + 2), given.get(2 * i + 2));
                                        })
                                        .collect(joining(", ", "{", "}"))),
                                TAKES_NULLS));
    }
}
