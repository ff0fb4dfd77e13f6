package dev.hornbeam.server.postgresql;

import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.text.Tokens;
import java.util.Set;

/** What the protocol says of each kind of statement. Drivers read counts and the state of their caches from these words. */
final class Tags {
    static final SqlStatement ROLLBACK = SqlStatement.parse(new Source(Command.SOURCE, "ROLLBACK"));

    private static final Set<String> QUALIFIERS =
            Set.of("or", "replace", "temp", "temporary", "local", "unlogged", "unique", "recursive");

    private Tags() {}

    static String beforeCount(SqlStatement statement) {
        return switch (statement.kind() == SqlStatement.Kind.WRITE ? statement.verb() : "") {
            case "insert" -> "INSERT 0";
            case "update", "delete", "merge" -> Texts.upper(statement.verb());
            default ->
                statement.kind() == SqlStatement.Kind.SHOW || statement.kind() == SqlStatement.Kind.EXPLAIN
                        ? statement.kind().name()
                        : "SELECT";
        };
    }

    /** The tag of one that has sent or changed so many rows. */
    static String withCount(String tag, long count) {
        return tag.equals("SHOW") || tag.equals("EXPLAIN") ? tag : tag + " " + count;
    }

    static String of(SqlStatement statement, long count) {
        Tokens words = statement.tokens();
        String verb = words.next().word();
        return switch (statement.kind()) {
            case WRITE -> statement.isPlanned() ? beforeCount(statement) + " " + count : definition(verb, words, count);
            case BEGIN -> verb.equals("start") ? "START TRANSACTION" : "BEGIN";
            case SET -> Texts.upper(verb);
            case LOCK -> "LOCK TABLE";
            case ROLLBACK_TO -> "ROLLBACK";
            default -> statement.kind().name();
        };
    }

    private static String definition(String verb, Tokens rest, long count) {
        rest.until(token -> !QUALIFIERS.contains(token.word()));
        String object = verb.equals("truncate")
                ? " table"
                : verb.matches("create|alter|drop") ? " " + rest.next().word() : "";
        rest.until(token -> token.is("as"));
        return verb.equals("create") && object.equals(" table") && !rest.atEnd()
                ? "SELECT " + count
                : Texts.upper((verb + object));
    }

    /** Whether a failed transaction takes it. */
    static boolean endsOrRewinds(SqlStatement statement) {
        return statement.kind() == SqlStatement.Kind.COMMIT
                || statement.kind() == SqlStatement.Kind.ROLLBACK
                || statement.kind() == SqlStatement.Kind.ROLLBACK_TO;
    }

    /** Whether it reads or writes, and so takes one of the places for running queries. */
    static boolean queues(SqlStatement statement) {
        return !statement.needsSession();
    }

    /** Drivers know this error by its routine, and prepare the statement again. */
    static Fault changedResult() {
        return Fault.error("0A000", "cached plan must not change result type", "prepare the statement again")
                .with('R', "RevalidateCachedQuery");
    }
}
